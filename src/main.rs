fn main() -> std::process::ExitCode {
    sayway::run()
}
