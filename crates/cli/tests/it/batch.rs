use std::fs;
use std::path::Path;

use manin_algebra::internal::Rng;
use serde_json::{Value, json};

use crate::{ENDLESS, feed, json, kill_when, manin, printed, scratch};

fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().collect();
    lines.sort_unstable();
    lines
}

/// Writes `jobs.txt`, and returns the records of an unbroken run.
fn prepare(folder: &Path, count: usize) -> String {
    let jobs: String =
        (1..=count).map(|i| format!("x^3 + y^3 + {i}*x*y - x{}\n", if i % 50 == 0 { " +" } else { "" })).collect();
    fs::write(folder.join("jobs.txt"), jobs).unwrap();
    printed(manin(&["batch", "jobs.txt"]).current_dir(folder).output().unwrap())
}

#[test]
fn every_job_gets_a_record_whatever_the_others_do() {
    let jobs = [
        json!({"id": "first", "command": "connection", "polynomial": "y^2 - x^3 - a*x - b", "params": ["a", "b"], "at": {"a": 1, "b": "1/2"}}).to_string(),
        json!({"id": "slow", "polynomial": ENDLESS, "max_time": 0.2}).to_string(),
        json!({"id": "large", "command": "info", "polynomial": "x^99 + y^99 + z^99", "max_memory": "30M"}).to_string(),
        "# a comment\n\n-x^3 + x".into(),
        "x^2*y".into(),
        r#"{"id": 123456789012345678901234567890, "args": ["info", "x^2", "--summary"]}"#.into(),
        r#"{"id": "typo", "polynomial": "x^2", "wieghts": [1]}"#.into(),
        r#"{"id": "broken", "#.into(),
        r#"{"id": "greedy", "polynomial": "-"}"#.into(),
        r#"{"id": "nested", "command": "worker"}"#.into(),
    ];
    let output = printed(feed(
        &mut manin(&["batch", "-", "--jobs", "1", "--max-time", "500", "--", "--theta"]),
        jobs.join("\r\n"),
    ));
    let records: Vec<Value> = output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        records.iter().map(|record| record["error"]["status"].as_u64().unwrap_or(0)).collect::<Vec<_>>(),
        [0, 3, 3, 0, 2, 0, 2, 2, 2, 2]
    );
    assert_eq!(
        records[0]["result"],
        json(&["connection", "y^2 - x^3 - a*x - b", "--params", "a,b", "--at", "a=1,b=1/2"])
    );
    assert_eq!((&records[3]["id"], &records[3]["result"]), (&json!(6), &json(&["pf", "x - x^3", "--theta"])));
    assert!(output.contains(r#""id":123456789012345678901234567890,"#));
    for (index, cause) in [(1, "--max-time"), (2, "--max-memory"), (4, "tame"), (6, "wieghts"), (7, "line 10")] {
        assert!(records[index]["error"]["message"].as_str().unwrap().contains(cause), "{}", records[index]);
    }
}

#[test]
fn kills_at_random_moments_lose_and_double_nothing() {
    let (folder, mut rng) = (scratch("killed-batch"), Rng::new(1));
    let (expected, path) = (prepare(&folder, 600), folder.join("results.jsonl"));
    let length = || path.metadata().map_or(0, |metadata| metadata.len());
    let command = || {
        let mut command = manin(&["batch", "jobs.txt", "--output", "results.jsonl", "--jobs", "3"]);
        command.current_dir(&folder);
        command
    };
    let kills = (0..12).filter(|round| {
        let goal = length() + u64::from(rng.below(expected.len() as u32 / 16));
        let was_killed = kill_when(&mut command(), || length() > goal);
        // A kill or a full disk can also cut a line anywhere.
        if round % 2 == 0 {
            fs::File::options()
                .write(true)
                .open(&path)
                .unwrap()
                .set_len(length().saturating_sub(rng.below(500).into()))
                .unwrap();
        }
        was_killed
    });
    assert!(kills.count() > 0);
    for _ in 0..2 {
        printed(command().output().unwrap());
        assert_eq!(sorted_lines(&fs::read_to_string(&path).unwrap()), sorted_lines(&expected));
    }
}

#[test]
#[cfg(unix)]
fn a_full_disk_stops_the_batch_and_a_rerun_completes_it() {
    let folder = scratch("full-disk");
    let expected = prepare(&folder, 40);
    // With the signal ignored, a write past the size limit fails as one to a full disk does.
    let script = "trap '' XFSZ; ulimit -f 5; exec \"$0\" batch jobs.txt -o results.jsonl";
    let output =
        std::process::Command::new("sh").args(["-c", script, crate::BINARY]).current_dir(&folder).output().unwrap();
    assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("again"));
    printed(manin(&["batch", "jobs.txt", "-o", "results.jsonl"]).current_dir(&folder).output().unwrap());
    assert_eq!(sorted_lines(&fs::read_to_string(folder.join("results.jsonl")).unwrap()), sorted_lines(&expected));
}

#[test]
fn shards_partition_the_jobs() {
    let folder = scratch("shards");
    let expected = prepare(&folder, 20);
    let given = ["1/3", "2/3", "3/3"]
        .map(|shard| printed(manin(&["batch", "jobs.txt", "--shard", shard]).current_dir(&folder).output().unwrap()));
    assert_eq!(sorted_lines(&given.concat()), sorted_lines(&expected));
    for id in ["10", "15", "20"] {
        let slurm = [("ID", id), ("COUNT", "3"), ("MIN", "10"), ("MAX", "20"), ("STEP", "5")]
            .map(|(name, value)| (format!("SLURM_ARRAY_TASK_{name}"), value));
        assert!(
            manin(&["batch", "jobs.txt", "-o", "{shard}.jsonl"])
                .envs(slurm)
                .current_dir(&folder)
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    assert_eq!(sorted_lines(&fs::read_to_string(folder.join("1.jsonl")).unwrap()), sorted_lines(&given[0]));
}

#[test]
fn a_rerun_knows_a_job_by_its_id_and_its_question() {
    let folder = scratch("rerun");
    let rerun = |jobs: &str, options: &[&str]| {
        printed(feed(manin(&[&["batch", "-", "-o", "results.jsonl"], options].concat()).current_dir(&folder), jobs));
        fs::read_to_string(folder.join("results.jsonl")).unwrap()
    };
    let twice = "{\"id\": 1, \"polynomial\": \"x^3\"}\n".repeat(2);
    assert_eq!(rerun(&twice, &[]).lines().count(), 2);
    assert_eq!(
        rerun(&(twice.clone() + "{\"id\": 1, \"polynomial\": \"@late.txt\"}"), &[]).matches("\"error\"").count(),
        1
    );
    fs::write(folder.join("late.txt"), "x^4").unwrap();
    let retried = rerun(&(twice + "{\"id\": 1, \"polynomial\": \"@late.txt\"}"), &["--retry-errors"]);
    assert_eq!((retried.matches("\"result\"").count(), retried.lines().count()), (3, 3));
}

#[test]
fn a_file_that_is_not_ours_is_left_alone() {
    let folder = scratch("foreign");
    for content in ["x^3 + y^3\n", "my thesis", "{\"version\":2,\"id\":1,\"job\":\"00\",\"result\":{}}\n"] {
        fs::write(folder.join("file"), content).unwrap();
        assert_eq!(feed(manin(&["batch", "-", "-o", "file"]).current_dir(&folder), "x^2").status.code(), Some(2));
        assert_eq!(fs::read_to_string(folder.join("file")).unwrap(), content);
    }
}

#[test]
fn results_in_format_1_are_recognised() {
    let (folder, stored) = (scratch("results-1"), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/1"));
    fs::copy(stored.join("results.jsonl"), folder.join("results.jsonl")).unwrap();
    printed(
        manin(&["batch", stored.join("jobs.jsonl").to_str().unwrap(), "-o", "results.jsonl"])
            .current_dir(&folder)
            .output()
            .unwrap(),
    );
    assert_eq!(fs::read(folder.join("results.jsonl")).unwrap(), fs::read(stored.join("results.jsonl")).unwrap());
}

#[test]
fn job_files_read_alike_however_they_were_saved() {
    let records = |jobs: &[u8]| printed(feed(&mut manin(&["batch", "-", "-j", "1"]), jobs));
    let job = r#"{"id": "é", "command": "reduce", "polynomial": "x^2", "form": "t", "weights": [1], "at": 12345678901234567890123456789}"#;
    let expected = records(job.as_bytes());
    assert!(expected.contains(r#""coefficients":["12345678901234567890123456789"]"#));
    let spread = job.replace(", ", ",\r\n  ").replace('{', "{\r\n");
    for variant in [
        format!("[{job}]"),
        format!("\u{feff}[\n{spread}\n]\n"),
        spread,
        format!("```\r// note\r{job},\r```"),
        job.replace("[1]", "[1.0]").replace("reduce", " Reduce"),
    ] {
        assert_eq!(records(variant.as_bytes()), expected, "{variant}");
        assert_eq!(
            records(&variant.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()),
            expected,
            "{variant}"
        );
    }
}
