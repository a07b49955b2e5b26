//! Turning a file's bytes into text, in the encodings that editors save source code in.

use crate::base::Contents;

/// How many bytes are examined to recognise UTF-16 without a byte-order mark.
const SAMPLE_BYTES: usize = 512;

pub(super) fn decode(bytes: &[u8]) -> Contents {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if has_zeros_at(bytes, 1) => utf16(bytes, u16::from_le_bytes),
        _ if has_zeros_at(bytes, 0) => utf16(bytes, u16::from_be_bytes),
        _ => match str::from_utf8(bytes) {
            Ok(text) if !is_binary(text) => return from_text(text),
            Ok(_) => None,
            Err(_) => Some(utf8_or_latin1(bytes)),
        },
    };
    match text {
        Some(text) if !is_binary(&text) => from_text(&text),
        _ => Contents::Unreadable(
            "this is binary data, not source text; save it as UTF-8, or rename it".into(),
        ),
    }
}

/// Drops a byte-order mark and makes every line end in `\n`, also inside string literals, as each language's own
/// compiler does. A lone `\r` ends a line only in a file that has no `\n`.
pub(super) fn from_text(text: &str) -> Contents {
    let text = text.trim_start_matches('\u{feff}');
    if !text.contains('\r') {
        return Contents::Text(text.into());
    }
    Contents::Text(text.replace(if text.contains('\n') { "\r\n" } else { "\r" }, "\n").into())
}

/// Source code is mostly ASCII, so in UTF-16 nearly every other byte is zero.
fn has_zeros_at(bytes: &[u8], parity: usize) -> bool {
    let (pairs, _) = bytes[..bytes.len().min(SAMPLE_BYTES)].as_chunks::<2>();
    pairs.iter().filter(|pair| pair[parity] == 0 && pair[1 - parity] != 0).count() * 2 > pairs.len()
}

/// A stray NUL in a string literal is legal, so it takes many control characters as well.
fn is_binary(text: &str) -> bool {
    let is_control = |byte: &u8| *byte < b' ' && !byte.is_ascii_whitespace();
    text.contains('\0') && text.bytes().filter(is_control).count() * 20 > text.len()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    bytes.as_chunks().0.iter().map(|&bytes| char::from_u32(unit(bytes))).collect()
}

/// Keeps what is valid UTF-8, and reads each other byte as Latin-1.
fn utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "// café\nfn main() {}\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        let mut forms = vec![
            TEXT.chars().map(|c| c as u8).collect(),
            TEXT.replacen('\n', "\r\n", 1).into_bytes(),
        ];
        forms.extend(["\r", "\r\n"].map(|end| TEXT.replace('\n', end).into_bytes()));
        for text in [TEXT, &marked] {
            forms.push(text.into());
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        forms.push(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        forms.push(marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect());
        for bytes in forms {
            assert_eq!(decode(&bytes).text(), TEXT, "{bytes:?}");
        }
    }

    #[test]
    fn binary_data_is_refused_and_a_stray_nul_is_not() {
        assert!(matches!(decode(&(0..=255).collect::<Vec<u8>>()), Contents::Unreadable(_)));
        assert!(matches!(decode(&[0; 100]), Contents::Unreadable(_)));
        assert!(matches!(decode(b"const END_OF_NAME: &str = \"\0\";\n"), Contents::Text(_)));
        assert_eq!(decode(b""), Contents::Text("".into()));
    }
}
