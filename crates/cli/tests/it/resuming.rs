use std::fs;
use std::path::{Path, PathBuf};

use manin_algebra::internal::Rng;

use crate::{kill_when, manin, printed, run, scratch};

const LONG: [&str; 4] = ["pf", "x^5 + y^5 + (x + 2y + 1)^4 + (3x - y)^3 + 123456789x*y^2", "--format", "json"];

fn images(folder: &Path) -> Vec<PathBuf> {
    let files = folder.read_dir().unwrap().flat_map(|question| question.unwrap().path().read_dir().unwrap());
    files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "image"))
        .collect()
}

/// The output of a question, and the number of images that it computed.
fn resume(question: &[&str], folder: &Path) -> (String, u64) {
    let output = manin(question).args(["--stats", "--threads", "2", "--work-dir"]).arg(folder).output().unwrap();
    let stats: serde_json::Value = serde_json::from_slice(&output.stderr).unwrap();
    (String::from_utf8(output.stdout).unwrap(), stats["primes"].as_u64().unwrap())
}

#[test]
fn a_job_that_is_killed_at_random_moments_resumes() {
    let (folder, mut rng) = (scratch("killed-job"), Rng::new(1));
    let (expected, needed) = resume(&LONG, &scratch("unbroken-job"));
    let kills = (0..6).filter(|_| {
        let goal = images(&folder).len() + rng.below(needed as u32 / 8) as usize;
        kill_when(manin(&LONG).args(["--seed", "1", "--work-dir"]).arg(&folder), || images(&folder).len() > goal)
    });
    assert!(kills.count() > 0);
    let (output, computed) = resume(&LONG, &folder);
    assert!(output == expected && computed < needed);
    assert!(resume(&LONG, &folder) == (expected, 2));
}

#[test]
fn damaged_and_foreign_images_are_not_used() {
    let (folder, other) = (scratch("damaged"), scratch("other-job"));
    let (expected, _) = resume(&LONG, &folder);
    resume(&["pf", &LONG[1].replace("789", "780")], &other);
    for (index, (path, foreign)) in images(&folder).iter().zip(images(&other)).enumerate() {
        let mut bytes = fs::read(path).unwrap();
        let middle = bytes.len() / 2;
        match index % 4 {
            0 => bytes.truncate(middle),
            1 => bytes[middle] ^= 1,
            2 => fs::rename(&foreign, path.with_file_name(foreign.file_name().unwrap())).unwrap(),
            _ => continue,
        }
        fs::write(path, bytes).unwrap();
    }
    let (output, computed) = resume(&LONG, &folder);
    assert!(output == expected && computed > 2);
}

#[test]
fn tasks_that_share_a_directory_all_get_the_answer() {
    let folder = scratch("shared");
    let tasks = ["0/3", "1/3", "2/3"].map(|shard| {
        let mut command = manin(&LONG);
        command.args(["--seed", "5", "--threads", "1", "--shard", shard, "--work-dir"]).arg(&folder);
        std::thread::spawn(move || printed(command.output().unwrap()))
    });
    let expected = run(&LONG);
    assert!(tasks.into_iter().all(|task| task.join().unwrap() == expected));
}

#[test]
fn images_in_format_1_are_used() {
    let (folder, stored) = (scratch("images-1"), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/1/work"));
    for image in images(&stored) {
        let copy = folder.join(image.strip_prefix(&stored).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).and_then(|()| fs::copy(&image, &copy)).unwrap();
    }
    for question in [&["pf", "x*y*(x + y - 1)"][..], &["connection", "x^3 + a*x + b", "--params", "a,b"]] {
        let question = [question, &["--format", "json"]].concat();
        assert_eq!(resume(&question, &folder), (run(&question), 2));
    }
}

/// The constant is the product of the first two primes of this seed, and f is homogeneous modulo each.
#[test]
fn an_answer_that_bad_primes_agree_on_is_not_believed() {
    let (question, folder) = (["hodge", "x^3+y^3+186498925988850847*x*y", "--format", "json"], scratch("bad-primes"));
    let expected = run(&[&question[..], &["--certify"]].concat()).replace("certified", "probabilistic");
    for seed in ["1", "1", "2"] {
        assert_eq!(resume(&[&question[..], &["--seed", seed]].concat(), &folder).0, expected);
    }
}
