//! Durations and clocks. Only `now` and `elapsed` read a clock.
use crate::fmt::{self, Display, Formatter};
use crate::iter::Sum;
use crate::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Sub, SubAssign};

#[derive(Clone, Copy, Debug, Default, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct Duration(u128);
impl Duration {
    pub const ZERO: Duration;
    pub const MAX: Duration;
    pub fn new(secs: u64, nanos: u32) -> Duration;
    pub fn from_hours(hours: u64) -> Duration;
    pub fn from_mins(mins: u64) -> Duration;
    pub fn from_secs(secs: u64) -> Duration;
    pub fn from_millis(millis: u64) -> Duration;
    pub fn from_micros(micros: u64) -> Duration;
    pub fn from_nanos(nanos: u64) -> Duration;
    #[panics] pub fn from_secs_f32(secs: f32) -> Duration;
    #[panics] pub fn from_secs_f64(secs: f64) -> Duration;
    pub fn try_from_secs_f32(secs: f32) -> Result<Duration, TryFromFloatSecsError>;
    pub fn try_from_secs_f64(secs: f64) -> Result<Duration, TryFromFloatSecsError>;
    pub fn is_zero(&self) -> bool;
    pub fn as_secs(&self) -> u64;
    pub fn as_millis(&self) -> u128;
    pub fn as_micros(&self) -> u128;
    pub fn as_nanos(&self) -> u128;
    pub fn as_secs_f32(&self) -> f32;
    pub fn as_secs_f64(&self) -> f64;
    pub fn subsec_millis(&self) -> u32;
    pub fn subsec_micros(&self) -> u32;
    pub fn subsec_nanos(&self) -> u32;
    pub fn abs_diff(self, other: Duration) -> Duration;
    pub fn checked_add(self, rhs: Duration) -> Option<Duration>;
    pub fn checked_sub(self, rhs: Duration) -> Option<Duration>;
    pub fn checked_mul(self, rhs: u32) -> Option<Duration>;
    pub fn checked_div(self, rhs: u32) -> Option<Duration>;
    pub fn saturating_add(self, rhs: Duration) -> Duration;
    pub fn saturating_sub(self, rhs: Duration) -> Duration;
    pub fn saturating_mul(self, rhs: u32) -> Duration;
    #[panics] pub fn mul_f32(self, rhs: f32) -> Duration;
    #[panics] pub fn mul_f64(self, rhs: f64) -> Duration;
    #[panics] pub fn div_f32(self, rhs: f32) -> Duration;
    #[panics] pub fn div_f64(self, rhs: f64) -> Duration;
    pub fn div_duration_f32(self, rhs: Duration) -> f32;
    pub fn div_duration_f64(self, rhs: Duration) -> f64;
}
impl Mul<u32> for Duration { type Output = Duration; fn mul(self, rhs: u32) -> Duration; }
impl Mul<Duration> for u32 { type Output = Duration; fn mul(self, rhs: Duration) -> Duration; }
impl Div<u32> for Duration { type Output = Duration; #[panics] fn div(self, rhs: u32) -> Duration; }
impl MulAssign<u32> for Duration { fn mul_assign(&mut self, rhs: u32); }
impl DivAssign<u32> for Duration { #[panics] fn div_assign(&mut self, rhs: u32); }
impl Sum for Duration { fn sum<I: Iterator<Item = Duration>>(iter: I) -> Duration; }
impl<'a> Sum<&'a Duration> for Duration { fn sum<I: Iterator<Item = &'a Duration>>(iter: I) -> Duration; }

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct Instant(u128);
impl Instant {
    #[effect(time)] pub fn now() -> Instant;
    #[effect(time)] pub fn elapsed(&self) -> Duration;
    pub fn duration_since(&self, earlier: Instant) -> Duration;
    pub fn checked_duration_since(&self, earlier: Instant) -> Option<Duration>;
    pub fn saturating_duration_since(&self, earlier: Instant) -> Duration;
    pub fn checked_add(&self, duration: Duration) -> Option<Instant>;
    pub fn checked_sub(&self, duration: Duration) -> Option<Instant>;
}
impl Sub<Instant> for Instant { type Output = Duration; fn sub(self, rhs: Instant) -> Duration; }

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct SystemTime(u128);
pub const UNIX_EPOCH: SystemTime;
impl SystemTime {
    pub const UNIX_EPOCH: SystemTime;
    #[effect(time)] pub fn now() -> SystemTime;
    #[effect(time)] pub fn elapsed(&self) -> Result<Duration, SystemTimeError>;
    pub fn duration_since(&self, earlier: SystemTime) -> Result<Duration, SystemTimeError>;
    pub fn checked_add(&self, duration: Duration) -> Option<SystemTime>;
    pub fn checked_sub(&self, duration: Duration) -> Option<SystemTime>;
}

macro_rules! shifted_by_durations {
    ($($Time:ident)*) => {$(
        impl Add<Duration> for $Time { type Output = $Time; fn add(self, rhs: Duration) -> $Time; }
        impl Sub<Duration> for $Time { type Output = $Time; fn sub(self, rhs: Duration) -> $Time; }
        impl AddAssign<Duration> for $Time { fn add_assign(&mut self, rhs: Duration); }
        impl SubAssign<Duration> for $Time { fn sub_assign(&mut self, rhs: Duration); }
    )*};
}
shifted_by_durations!(Duration Instant SystemTime);

#[derive(Clone, Debug)] pub struct SystemTimeError(Duration);
impl SystemTimeError { pub fn duration(&self) -> Duration; }
impl Display for SystemTimeError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl crate::error::Error for SystemTimeError {}
#[derive(Clone, Debug, PartialEq, Eq)] pub struct TryFromFloatSecsError(());
impl Display for TryFromFloatSecsError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl crate::error::Error for TryFromFloatSecsError {}
