func doubled(calls: Int) -> String {
    let twice = calls*2 //~ no-finding dead-store
    return "\(twice*1)"
}

func projected() {
    show {
        @Previewable @State var form = Form() //~ no-finding dead-store
        FormView(form: $form)
    }
}

// The `#if` among the elements makes the file need a repair, which must spare the one among statements.
func platforms() -> [Int] {
    #if os(Linux)
    let size = measure(1) //~ no-finding dead-store
    #else
    let size = measure(2)
    #endif
    return [
        #if DEBUG
        0,
        #endif
        size,
    ]
}

func named() {
    func fails(_ text: String) throws {
        throw Failure()
    }
    let rows = load() //~ no-finding dead-store
    try? rows.forEach(fails(_:))
}
