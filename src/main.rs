//! The `rampdrive` command.

fn main() -> std::process::ExitCode {
    rampdrive::main()
}
