//! The commands in the manual and in `--help` do what they are shown to do.
#![cfg(unix)]

use std::path::Path;
use std::process::{Command, Output};

use crate::{BINARY, run, scratch};

fn shell(line: &str, folder: &Path) -> Output {
    let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    Command::new("sh")
        .args(["-c", &format!("exec 2>&1; {line}")])
        .env("PATH", path)
        .env("HOME", folder)
        .current_dir(folder)
        .output()
        .unwrap()
}

/// A `console` block has commands after `$ `, each with its output. A line `…` stands for any lines.
#[test]
fn the_sessions_in_the_manual_are_real() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let pages =
        root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path()).chain([root.join("README.md")]);
    let mut count = 0;
    for page in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), scratch("manual"));
        let blocks = text.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
        for (line, shown) in
            blocks.flat_map(|block| block.split("\n$ ").skip(1)).map(|step| step.split_once('\n').unwrap_or((step, "")))
        {
            let output = String::from_utf8(shell(line, &folder).stdout).unwrap();
            let (shown, mut rest) = (format!("{}\n", shown.trim_end()), &format!("{}\n", output.trim_end())[..]);
            for (index, part) in shown.split("…\n").enumerate() {
                let start = rest.find(part).filter(|&start| index > 0 || start == 0);
                rest = &rest
                    [start.unwrap_or_else(|| panic!("{}: `{line}` prints\n{output}", page.display())) + part.len()..];
            }
            assert!(rest.is_empty() || shown.ends_with("…\n"), "{}: `{line}` prints\n{output}", page.display());
            count += 1;
        }
    }
    assert!(count > 20);
}

#[test]
fn every_help_has_an_example_that_runs() {
    let folder = scratch("help");
    std::fs::create_dir_all(folder.join(".local/share/bash-completion/completions")).unwrap();
    ["jobs.jsonl", "polynomials.txt"]
        .iter()
        .for_each(|name| std::fs::write(folder.join(name), "x^3 + y^3 - x\n").unwrap());
    let overview = run(&["--help"]);
    let commands = overview.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    for command in commands
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
    {
        let help = run(&[command, "--help"]).replace("--max-time 5", "--max-time 0.1");
        let examples: Vec<&str> =
            help.split("Example").nth(1).unwrap().lines().skip(1).take_while(|line| !line.is_empty()).collect();
        assert!(
            !examples.is_empty() && examples.iter().all(|example| shell(example, &folder).status.success()),
            "{command}: {examples:?}"
        );
    }
}
