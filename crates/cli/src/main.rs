//! The `manin` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    let program = std::env::current_exe().map_or_else(|_| "manin".into(), Into::into);
    ExitCode::from(manin::run(std::env::args_os().collect(), &manin::Launcher::new(program, Vec::new())))
}
