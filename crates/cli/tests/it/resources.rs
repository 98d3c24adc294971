//! Memory, files and terminals.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{Winsize, tcsetwinsize};

use crate::{BINARY, failure, feed, manin, run, scratch};

/// A command under `ulimit -v`, of so many megabytes.
fn confined(megabytes: u32, arguments: &[&str]) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit -v {}; exec \"$0\" \"$@\"", megabytes << 10), BINARY]).args(arguments);
    command
}

#[test]
fn the_systems_limits_on_memory_give_status_3() {
    // The first is foreseen, and the second runs out.
    for arguments in [["connection", "x^20000 - x"], ["info", "x^1000 + y^1000"]] {
        let output = confined(100, &arguments).args(["--threads", "1"]).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(3) && message.contains("limit") && message.contains("ulimit -v"),
            "{message}"
        );
    }
    assert_eq!(feed(&mut confined(500, &["pf", "-"]), "x^3 - x").stdout, run(&["pf", "x^3 - x"]).as_bytes());
    let records = feed(&mut confined(200, &["batch", "-", "-j", "1", "--", "lattice"]), "x^1000 + y^1000\nx^2").stdout;
    assert!(String::from_utf8(records).unwrap().split_once("\"status\":3").unwrap().1.contains("\"result\""));

    let output = manin(&["connection", "x^20000 - x"]).env("SLURM_MEM_PER_NODE", "500").output().unwrap();
    assert!(output.status.code() == Some(3) && String::from_utf8_lossy(&output.stderr).contains("sbatch --mem"));
    assert_eq!(failure(&["reduce", "x^3 + y^3 - x*y", "--form", "x^900000*y^900000"]).0, 3);
}

#[test]
fn a_kill_while_writing_leaves_no_file() {
    let folder = scratch("killed-output");
    let mut child = manin(&["info", "x^99 + y^99 + z^99", "-o", "result"]).current_dir(&folder).spawn().unwrap();
    let counters = format!("/proc/{}/io", child.id());
    let has_written = || std::fs::read_to_string(&counters).is_ok_and(|text| !text.contains("wchar: 0\n"));
    while !has_written() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_micros(200));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(folder.read_dir().unwrap().all(|entry| entry.unwrap().file_name() == "result"));
}

/// All that a command shows on a terminal of 60 columns, to which a text is typed after a pause.
fn on_terminal(arguments: &[&str], typed: &str) -> String {
    let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
    tcsetwinsize(&master, Winsize { ws_row: 24, ws_col: 60, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
    let name = ptsname(&master, Vec::new()).unwrap().into_string().unwrap();
    let end = || Stdio::from(File::options().read(true).write(true).open(&name).unwrap());
    let folder = scratch(&format!("terminal-{}", arguments[0]));
    let mut child = manin(arguments).current_dir(folder).stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
    let mut master = File::from(master);
    if !typed.is_empty() {
        std::thread::sleep(Duration::from_millis(800));
        master.write_all(format!("{typed}\n\x04").as_bytes()).unwrap();
    }
    let mut shown = Vec::new();
    // The end of the other side is an error here.
    _ = master.read_to_end(&mut shown);
    assert!(child.wait().unwrap().success());
    String::from_utf8(shown).unwrap()
}

#[test]
fn text_fits_the_terminal_and_keeps_its_numbers_whole() {
    let question = ["pf", "x^5 + y^2 + 123x^3 - 45x", "--form", "x"];
    let shown = on_terminal(&question, "");
    assert!(shown.lines().all(|line| line.chars().count() <= 60), "{shown}");
    let numbers = |text: &str| -> Vec<String> {
        text.split(|c: char| !c.is_ascii_digit()).filter(|number| !number.is_empty()).map(str::to_owned).collect()
    };
    assert_eq!(numbers(shown.rsplit("\x1b[K").next().unwrap()), numbers(&run(&question)));
}

#[test]
fn nothing_is_shown_or_timed_while_the_input_is_typed() {
    assert!(on_terminal(&["discriminant", "-", "--max-time", "0.7"], "x^3 - x").starts_with("x^3 - x\r\nPolynomial"));
}
