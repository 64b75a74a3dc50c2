//! The `nestfloor` command.

fn main() -> std::process::ExitCode {
    nestfloor_harness::command::main(std::env::args_os()).into()
}
