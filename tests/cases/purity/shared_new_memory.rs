use std::cell::RefCell;
use std::rc::Rc;
use std::sync::mpsc;

fn through_rc_clone(number: &mut u32) { //~ purity impure writes_argument
    let first = Rc::new(RefCell::new(None));
    let second = first.clone();
    *first.borrow_mut() = Some(number);
    if let Some(number) = second.borrow_mut().take() {
        *number = 1;
    }
}

fn through_channel(number: &mut u32) { //~ purity impure writes_argument
    let (sender, receiver) = mpsc::channel();
    sender.send(number).unwrap();
    *receiver.recv().unwrap() = 1;
}

fn through_leaked_box(number: &mut u32) { //~ purity impure writes_argument
    let first = &*Box::leak(Box::new(RefCell::new(None)));
    let second = first;
    *first.borrow_mut() = Some(number);
    if let Some(number) = second.borrow_mut().take() {
        *number = 1;
    }
}

fn callback_through_rc_clone() { //~ never-certain-pure
    let first: Rc<RefCell<Vec<Box<dyn Fn()>>>> = Rc::default();
    let second = Rc::clone(&first);
    first.borrow_mut().push(Box::new(|| println!("run")));
    second.borrow().iter().for_each(|callback| callback());
}

fn own_number_through_rc_clone() -> u32 { //~ purity pure certain
    let first = Rc::new(RefCell::new(0));
    let second = first.clone();
    *first.borrow_mut() = 1;
    second.take()
}
