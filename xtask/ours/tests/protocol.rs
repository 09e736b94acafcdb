//! The driver, run as the harness runs it.

use std::fs::{self, File};
use std::process::Command;

use bench_driver::{BuildReport, Reply, digest};

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "benchmarks need Linux")]
fn each_preset_builds_an_index_and_answers_from_it() {
    let directory = tempfile::tempdir().unwrap();
    let path = |name| directory.path().join(name);
    fs::write(path("text"), "mississippi").unwrap();
    fs::write(path("patterns"), "ssippi").unwrap();
    fs::write(path("starts"), 6u64.to_le_bytes()).unwrap();
    let requests =
        "count 3 patterns\ncount-batch 3 patterns\nlocate 3 patterns\nextract 3 starts\n";
    fs::write(path("requests"), requests).unwrap();
    let expected = [
        digest([2, 1]),
        digest([2, 1]),
        digest([2, 2, 5, 1, 8]),
        digest(b"sip".map(u64::from)),
    ];

    for preset in ["fast", "balanced"] {
        let run = |mode| {
            let output = Command::new(env!("CARGO_BIN_EXE_sufflex-driver"))
                .args([mode, preset, "text", "index"])
                .current_dir(&directory)
                .stdin(File::open(path("requests")).unwrap())
                .output()
                .unwrap();
            assert!(output.status.success(), "{output:?}");
            String::from_utf8(output.stdout).unwrap()
        };
        assert!(run("build").parse::<BuildReport>().unwrap().peak_bytes > 0);
        let served = run("serve");
        let (size, replies) = served.split_once('\n').unwrap();
        assert_eq!(size.parse(), Ok(fs::metadata(path("index")).unwrap().len()));
        let digests = replies
            .lines()
            .map(|line| line.parse::<Reply>().unwrap().digest);
        assert_eq!(digests.collect::<Vec<_>>(), expected);
    }
}
