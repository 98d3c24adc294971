//! Tests of the `manin` command.

mod batch;
mod commands;
mod curves;
mod descent;
mod formats;
mod fuzzing;
mod integrals;
mod interchange;
mod manual;
mod misreadings;
mod numbers;
mod operators;
mod reading;
mod resources;
mod resuming;
mod series;
mod values;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;

const BINARY: &str = env!("CARGO_BIN_EXE_manin");
/// Its operator takes hours.
const ENDLESS: &str = "x^13 + y^13 + (x + 2*y + 1)^12 + (3*x - y + 2)^11 + x^5*y^4";

fn manin(arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command
        .args(arguments)
        .env_remove("SLURM_ARRAY_TASK_ID")
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Output {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    _ = child.stdin.take().unwrap().write_all(input.as_ref());
    child.wait_with_output().unwrap()
}

/// The output of a run that succeeded, and said nothing else.
fn printed(output: Output) -> String {
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{}: {}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn run(arguments: &[&str]) -> String {
    printed(manin(arguments).output().unwrap())
}

fn json(arguments: &[&str]) -> Value {
    serde_json::from_str(&run(&[arguments, &["--format", "json"]].concat())).unwrap()
}

/// The answer in JSON, and the notes.
fn noted(arguments: &[&str]) -> (Value, String) {
    let output = manin(arguments).args(["--format", "json"]).output().unwrap();
    let notes = String::from_utf8(output.stderr).unwrap();
    (serde_json::from_slice(&output.stdout).expect(&notes), notes)
}

/// The exit status and the message of a run that failed, and printed no result.
fn failure(arguments: &[&str]) -> (i32, String) {
    let output = manin(arguments).output().unwrap();
    assert!(output.stdout.is_empty());
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

/// An empty folder for one test.
fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// Starts a command and kills it once `is_time` holds, unless it ends first. Returns whether it was killed.
fn kill_when(command: &mut Command, is_time: impl Fn() -> bool) -> bool {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !is_time() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_micros(200));
    }
    _ = child.kill();
    !child.wait().unwrap().success()
}
