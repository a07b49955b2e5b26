// Precedence, literals, value types, patterns, capture lists and conditional compilation.

func precedence(names: [String], flag: Bool) -> Int {
    let shifted = 1 << 2 + 3
    let scaled = shifted + names.count * 0
    let small = 2
    var kind = 0
    if small < 3 && small == 2 || !names.contains("a") {
        kind = 1
    }
    return kind + scaled //~ value shifted const 7; value scaled const 7; value kind const 1
}

func literals(scale: Double) -> Double {
    let half: Double = 1 / 2
    let whole = 7 / 2
    let part = 1 / 2 * scale
    let parsed = Int("x")
    return part //~ value half const 0.5; value whole const 3; value part covers 0.5; value parsed covers null
}

func valueTypes() -> String {
    var text = "a"
    var flag = true
    text.append("b")
    flag.toggle()
    return text //~ value text covers "ab"; value flag covers false
}

func shadowing(name: String?) -> Int {
    let fallback = name //~ no-finding dead-store
    guard let fallback = name else {
        return fallback?.count ?? 0
    }
    if let name, case let .some(first) = name.first, first == "a" {
        return name.count //~ value name nullable never
    }
    return fallback.count
}

func patterns(event: Event, code: Int) -> Int {
    switch event {
    case .moved(let step), .jumped(let step):
        return step
    case let .pair(first, _) where first > 2:
        return first
    default:
        break
    }
    switch code {
    case 1...9:
        return 10 / code //~ no-div-zero; value code range 1 9
    default:
        return 0
    }
}

func captured(items: [Int]) -> () -> Int {
    var total = 1
    let read = { [total] in total }
    total = 2 //~ dead total
    _ = items.reduce(into: 0) { sum, item in sum += item } //~ no-finding dead-store
    return read
}

func configured() -> Result<Void, Error> {
    #if DEBUG
    let level = 1
    #else
    let level = 2
    #endif
    print(level) //~ value level range 1 2
    return .success(())
}

func thrown(load: () throws -> Int) -> Int {
    var stage: Int?
    do {
        stage = try load()
    } catch let problem as Timeout where problem.isFinal {
        return 0
    } catch {
        print(error)
    }
    return stage! //~ finding null-dereference
}

func hoisted() -> Int {
    var calls = 0
    count()
    func count() { calls += 1 }
    return calls //~ value calls covers 1
}

func bracketsStartAStatement(options: Options) {
    let processor = options.processor //~ no-finding dead-store
    (options.queue ?? shared).execute { processor.run() }
}

extension Status {
    init(code: Int) {
        self = .known(code) //~ no-finding dead-store
    }
}

func keptAlive(feed: Feed, later: (() -> Void) -> Void) {
    var token: Subscription? = feed.subscribe() //~ no-finding dead-store
    later { token = nil }
}
