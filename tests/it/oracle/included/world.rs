// What a generated program can write to. It is compiled with the programs, and never analysed.

/// The arguments, which are equal in every run.
struct World {
    number: usize,
    list: Vec<usize>,
    cell: Cell<usize>,
    refcell: RefCell<usize>,
    mutex: Mutex<usize>,
    shared: Rc<Cell<usize>>,
}

impl World {
    fn state(&self) -> String {
        let locked = *self.mutex.lock().unwrap();
        format!("{:?}", (self.number, &self.list, &self.cell, &self.refcell, locked, &self.shared))
    }
}

fn global_state() -> [usize; 4] {
    [COUNTER.load(Relaxed), *LOCKED.lock().unwrap(), unsafe { TOTAL }, DEPTH.get()]
}

fn in_world(program: fn(&mut World) -> usize) {
    let mut world = World {
        number: 1,
        list: vec![1, 2],
        cell: Cell::new(1),
        refcell: RefCell::new(1),
        mutex: Mutex::new(1),
        shared: Rc::new(Cell::new(1)),
    };
    // A program that reads this gives another result in another run.
    COUNTER.store(std::process::id() as usize, Relaxed);
    let arguments = world.state();
    let globals = global_state();
    let result = program(&mut world);
    harness::report_result(result);
    if world.state() != arguments {
        harness::report("writes_argument");
    }
    if global_state() != globals {
        harness::report("writes_global");
    }
}
