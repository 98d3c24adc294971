use std::fs;
use std::path::Path;
use std::process::Output;

use manin_algebra::internal::Rng;
use serde_json::{Value, json};

use crate::{ENDLESS, feed, json, kill_when, manin, scratch};

/// The records of a batch that ended well, and said so.
fn summed_up(output: Output) -> String {
    let summary = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && summary.contains(" answered, "), "{}: {summary}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

/// Runs a batch in a folder, and returns its exit status and all that it said.
fn batch(folder: &Path, arguments: &[&str], slurm: &[(&str, u32)]) -> (i32, String) {
    let variables = slurm.iter().map(|(name, value)| (format!("SLURM_ARRAY_TASK_{name}"), value.to_string()));
    let output = manin(&[&["batch"], arguments].concat()).envs(variables).current_dir(folder).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

fn records(path: &Path) -> Vec<Value> {
    fs::read_to_string(path).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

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
    summed_up(manin(&["batch", "jobs.txt"]).current_dir(folder).output().unwrap())
}

#[test]
fn every_job_gets_a_record_whatever_the_others_do() {
    let jobs = [
        json!({"id": "first", "command": "connection", "polynomial": "y^2 - x^3 - a*x - b", "params": ["a", "b"], "at": {"a": 1, "b": "1/2"}}).to_string(),
        json!({"id": "slow", "polynomial": ENDLESS, "max_time": 0.2}).to_string(),
        json!({"id": "large", "command": "info", "polynomial": "x^99 + y^99 + z^99", "max_memory": "30M"}).to_string(),
        "# a comment\n\n-x^3 + x".into(),
        json!({"command": "info", "polynomial": "x^2*y"}).to_string(),
        r#"{"id": 123456789012345678901234567890, "args": ["info", "x^2", "--summary"]}"#.into(),
        r#"{"id": "typo", "polynomial": "x^2", "wieghts": [1]}"#.into(),
        r#"{"id": "broken", "#.into(),
        r#"{"id": "greedy", "polynomial": "-"}"#.into(),
        r#"{"id": "nested", "command": "worker"}"#.into(),
    ];
    let output = summed_up(feed(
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
        summed_up(command().output().unwrap());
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
    summed_up(manin(&["batch", "jobs.txt", "-o", "results.jsonl"]).current_dir(&folder).output().unwrap());
    assert_eq!(sorted_lines(&fs::read_to_string(folder.join("results.jsonl")).unwrap()), sorted_lines(&expected));
}

#[test]
fn shards_partition_the_jobs() {
    let folder = scratch("shards");
    let expected = prepare(&folder, 20);
    let given = ["1/3", "2/3", "3/3"]
        .map(|shard| summed_up(manin(&["batch", "jobs.txt", "--shard", shard]).current_dir(&folder).output().unwrap()));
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
        summed_up(feed(manin(&[&["batch", "-", "-o", "results.jsonl"], options].concat()).current_dir(&folder), jobs));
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
    for content in [
        "x^3 + y^3\n",
        "my thesis",
        "{\"version\":2,\"id\":1,\"job\":\"00\",\"result\":{}}\n",
        "{\"version\":1,\"job\":\"abc\"}\n",
        r#"{"version":1}"#,
        r#"{"version":"1.0.0","name":"package"}"#,
        r#"{"version":1,"id":7,"job":"teacher"}"#,
        r#"{"version":1,"id":"a","data":[1, 2]}"#,
        "\0\0\0",
    ] {
        fs::write(folder.join("file"), content).unwrap();
        assert_eq!(feed(manin(&["batch", "-", "-o", "file"]).current_dir(&folder), "x^2").status.code(), Some(2));
        assert_eq!(fs::read_to_string(folder.join("file")).unwrap(), content);
    }
}

#[test]
fn results_in_format_1_are_recognised() {
    let (folder, stored) = (scratch("results-1"), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/1"));
    fs::copy(stored.join("results.jsonl"), folder.join("results.jsonl")).unwrap();
    summed_up(
        manin(&["batch", stored.join("jobs.jsonl").to_str().unwrap(), "-o", "results.jsonl"])
            .current_dir(&folder)
            .output()
            .unwrap(),
    );
    assert_eq!(fs::read(folder.join("results.jsonl")).unwrap(), fs::read(stored.join("results.jsonl")).unwrap());
}

#[test]
fn job_files_read_alike_however_they_were_saved() {
    let records = |jobs: &[u8]| summed_up(feed(&mut manin(&["batch", "-", "-j", "1"]), jobs));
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

#[test]
fn the_output_is_never_the_input() {
    let folder = scratch("own-input");
    prepare(&folder, 2);
    assert_eq!(batch(&folder, &["jobs.txt", "-o", "results.jsonl"], &[]).0, 0);
    let before = fs::read(folder.join("results.jsonl")).unwrap();
    fs::hard_link(folder.join("results.jsonl"), folder.join("link")).unwrap();
    let (status, message) = batch(&folder, &["link", "-o", "results.jsonl"], &[]);
    assert!(status == 2 && message.contains("same file"), "{message}");
    let file = || fs::File::options().read(true).append(true).open(folder.join("link")).unwrap();
    assert_eq!(manin(&["batch", "-"]).stdin(file()).stdout(file()).status().unwrap().code(), Some(2));
    assert_eq!(fs::read(folder.join("results.jsonl")).unwrap(), before);
}

#[test]
fn a_comment_reruns_nothing_and_a_changed_file_reruns_its_job() {
    let folder = scratch("edited");
    let write = |name: &str, text: &str| fs::write(folder.join(name), text).unwrap();
    let rerun = || batch(&folder, &["jobs", "-o", "results", "-j", "1"], &[]).1;
    let jobs = "x^3\nx^3\n@f\n{\"command\": \"groebner\", \"file\": \"system\"}\n{\"polynomial\": \"x^5\", \"form\": \"@f\"}\n";
    write("jobs", jobs);
    write("f", "x^2");
    write("system", "x\n0\nx^2 - 1");
    assert!(rerun().starts_with("5 answered, 0 failed, 0 done before"));
    write("jobs", &format!("# a comment\n\nx^3\n{jobs}"));
    assert!(rerun().starts_with("1 answered, 0 failed, 5 done before"));
    write("f", "x^4");
    write("system", "x\n0\nx^2 - 2");
    assert!(rerun().starts_with("3 answered, 0 failed, 3 done before"));
    let records = records(&folder.join("results"));
    assert_eq!(
        (&records[6]["result"]["polynomial"], &records[7]["result"]["basis"]),
        (&json!("x^4"), &json!(["x^2 - 2"]))
    );
}

#[test]
fn records_without_a_question_count_after_their_jobs_have_moved() {
    let (folder, stored) = (scratch("moved-1"), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/1"));
    fs::copy(stored.join("results.jsonl"), folder.join("results")).unwrap();
    let jobs = fs::read_to_string(stored.join("jobs.jsonl")).unwrap();
    fs::write(folder.join("jobs"), format!("x^5\n{}", jobs.replace('\n', "\n# a comment\n"))).unwrap();
    assert!(
        batch(&folder, &["jobs", "-o", "results"], &[])
            .1
            .starts_with("1 answered, 0 failed, 4 done before, of which 2 failed")
    );
}

#[test]
fn an_array_of_any_size_doubles_no_record() {
    let folder = scratch("arrays");
    let expected = prepare(&folder, 50);
    let task = |id: u32, first: u32, count: u32, options: &[&str]| {
        batch(&folder, &[&["jobs.txt"], options].concat(), &[("ID", id), ("MIN", first), ("COUNT", count)])
    };
    let shared = ["-o", "part-{shard}.jsonl"];
    let all =
        || (0..9).filter_map(|i| fs::read_to_string(folder.join(format!("part-{i}.jsonl"))).ok()).collect::<String>();
    assert!([1, 2, 5].iter().all(|&id| task(id, 0, 6, &shared).0 == 0));
    assert!([0, 1].iter().all(|&id| task(id, 0, 4, &shared).0 == 0));
    assert_eq!(task(3, 3, 1, &shared).0, 0);
    assert_eq!(sorted_lines(&all()), sorted_lines(&expected));
    assert_eq!(task(0, 0, 1, &[&shared[..], &["--retry-errors"]].concat()).0, 0);
    assert_eq!(sorted_lines(&all()), sorted_lines(&expected));

    let (status, message) = task(3, 3, 1, &["-o", "own-3.jsonl"]);
    assert!(status == 2 && message.contains("--shard") && !folder.join("own-3.jsonl").exists(), "{message}");
}

#[test]
fn a_log_shows_that_jobs_failed() {
    let folder = scratch("summary");
    fs::write(folder.join("jobs"), "sin(x)\nx +\n").unwrap();
    for expected in ["0 answered, 2 failed", "2 done before, of which 2 failed"] {
        let (status, message) = batch(&folder, &["jobs", "-o", "results"], &[]);
        assert!(status == 0 && message.contains(expected) && message.contains("--retry-errors"), "{message}");
    }
}

#[test]
fn wrong_defaults_are_refused_once() {
    let folder = scratch("wrong-defaults");
    prepare(&folder, 3);
    for (defaults, cause) in [
        (&["--certfy"][..], "--certify"),
        (&["hodge", "--pivots", "diagnal"], "diagonal"),
        (&["hodg"], "hodge"),
        (&["pf", "certify"], "defaults"),
        (&["--basis", "global"], "--basis"),
        (&["pf", "--format", "sage"], "--format"),
    ] {
        let (status, message) = batch(&folder, &[&["jobs.txt", "-o", "results", "--"], defaults].concat(), &[]);
        assert!(status == 2 && message.contains(cause) && message.matches("error:").count() == 1, "{message}");
        assert!(fs::read(folder.join("results")).unwrap_or_default().is_empty());
    }
}

#[test]
fn a_job_that_names_its_command_has_the_defaults_that_it_takes() {
    let jobs = [
        json!({"command": "pf", "polynomial": "x^3 - x"}),
        json!({"args": ["info", "--", "x^3 - x"]}),
        json!({"command": "pf", "polynomial": "x^3 - x", "certify": false, "weights": [3]}),
        json!({"command": "operator", "operator": "D*t", "no_scheme": true}),
    ];
    let results = |defaults: &[&str]| -> Vec<Value> {
        let output = feed(
            manin(&["batch", "-", "-j", "1", "--"]).args(defaults),
            jobs.each_ref().map(Value::to_string).join("\n"),
        );
        summed_up(output).lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["result"].take()).collect()
    };
    let expected = [
        json(&["pf", "x^3 - x", "--certify", "--theta", "--weights", "2"]),
        json(&["info", "x^3 - x", "--certify", "--weights", "2"]),
        json(&["pf", "x^3 - x", "--theta", "--weights", "3"]),
    ];
    let found = results(&["--certify", "--theta", "--weights", "2"]);
    assert_eq!((&found[..3], &found[3]["coefficients"]), (&expected[..], &json!(["1", "1"])));
    assert_eq!(results(&["nabla", "--form", "x", "--certify"])[0], json(&["pf", "x^3 - x", "--certify"]));
}

#[test]
fn a_job_may_be_a_graph() {
    let job = json!({"command": "feynman", "graph": "1-2:1, 1-2:1", "legs": ["1:p", "2:-p"], "kinematics": "p^2=s", "reduce": ["2,1", "3,1"]});
    let record: Value = serde_json::from_str(&summed_up(feed(&mut manin(&["batch", "-"]), job.to_string()))).unwrap();
    assert_eq!(record["result"]["reductions"][1]["powers"], json!([3, 1]));
}
