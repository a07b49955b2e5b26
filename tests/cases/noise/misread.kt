fun handler() = build {
    val scope = this //~ no-finding dead-store
    { show(scope) }
}
