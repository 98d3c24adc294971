//! Other `manin` processes: how to start one, and what its end means.

use std::ffi::OsString;
use std::process::{Command, ExitStatus};

use manin_report::{Cause, Failure};

use manin_report::running::memory::Allowance;

/// Set for a process whose parent waits to explain its end.
const SUPERVISED: &str = "MANIN_SUPERVISED";
/// The signal with which a process ends when an allocation fails.
pub(crate) const ABORT: i32 = 6;

/// How to start another `manin` process.
#[derive(Clone, Debug)]
pub struct Launcher {
    program: OsString,
    arguments: Vec<OsString>,
}

impl Launcher {
    /// The program, and the arguments that come before those of `manin`.
    pub fn new(program: OsString, arguments: Vec<OsString>) -> Self {
        Self { program, arguments }
    }

    pub(crate) fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments);
        command
    }

    /// Runs a command line in a process of its own, and returns its exit status.
    ///
    /// Under `ulimit -v` a failed allocation aborts a process before it can say why, so this one says it.
    pub(crate) fn supervise(&self, arguments: &[OsString], memory: Allowance) -> Result<u8, Failure> {
        forgo_core_dumps();
        let status = self.command().args(arguments).env(SUPERVISED, "1").status();
        let status = status.map_err(|error| Failure::new(Cause::Other, format!("cannot start the job: {error}")))?;
        match (status.code(), signal(status)) {
            (Some(code), _) => Ok(code as u8),
            (_, Some(ABORT)) => Err(memory.exceeded()),
            _ => Err(Failure::new(Cause::Other, format!("the job ended with {status}"))),
        }
    }
}

pub(crate) fn is_supervised() -> bool {
    std::env::var_os(SUPERVISED).is_some()
}

/// Keeps this process and its children from leaving an image of their memory when they run out of it.
pub(crate) fn forgo_core_dumps() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, setrlimit};
        _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    }
}

/// The signal that ended a process.
pub(crate) fn signal(status: ExitStatus) -> Option<i32> {
    #[cfg(unix)]
    return std::os::unix::process::ExitStatusExt::signal(&status);
    #[cfg(not(unix))]
    status.code().and(None)
}

/// The id of the parent process, which changes when that ends.
pub(crate) fn parent() -> u32 {
    #[cfg(unix)]
    return std::os::unix::process::parent_id();
    #[cfg(not(unix))]
    0
}
