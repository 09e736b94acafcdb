//! `sufflex dict`.

use std::io::Write;

use serde_json::json;

use crate::Sandbox;

const LIST: &str = "tea\n\n>ten\nten\ntea\né\nto";
const SORTED: &str = ">ten\ntea\nten\nto\né\n";

#[test]
fn each_preset_answers_each_query() {
    let sandbox = Sandbox::new();
    sandbox.write("list", LIST);
    for preset in ["fast", "small", "disk"] {
        let built = sandbox.run(&format!("dict build list -o d --force --preset {preset}"));
        assert!(
            built
                .stderr
                .contains("5 keys (without 1 duplicate and 1 blank line)"),
            "{built:?}"
        );
        assert_eq!(sandbox.run("dict prefix  d").ok(), SORTED);
        assert_eq!(sandbox.run("dict prefix t d --limit 2").ok(), "tea\nten\n");
        assert_eq!(sandbox.run("dict prefix t d --count").ok(), "3\n");
        assert_eq!(sandbox.run("dict lookup ten d").ok(), "2\n");
        assert_eq!(
            sandbox.run("dict get 4 d --json").json(),
            [json!({"id": 4, "key": "é"})]
        );
        for miss in ["prefix x d", "lookup te d", "get 5 d"] {
            let run = sandbox.run(&format!("dict {miss}"));
            assert_eq!((run.status, run.stdout.len()), (Some(1), 0));
        }
        sandbox
            .run("dict prefix t d --top 1")
            .fails_with("--weights");
        sandbox.run("verify d").ok();
        let mut bytes = sandbox.read("d");
        bytes[65] ^= 1;
        sandbox.write("d", bytes);
        sandbox.run("verify d").fails_with("checksum");
    }
}

#[test]
fn lists_are_read_as_people_save_them() {
    let (sandbox, marked) = (
        Sandbox::new(),
        format!("\u{feff}{}", LIST.replace('\n', "\r\n")),
    );
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(marked.as_bytes()).unwrap();
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for list in [gzip.finish().unwrap(), utf16, marked.into_bytes()] {
        sandbox.pipe(&list, "dict build - -o d --force").ok();
        assert_eq!(sandbox.run("dict prefix  d").ok(), SORTED);
    }
}

#[test]
fn weights_add_up_and_rank_completions() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "tea\t5\nten\t7\ntea\t4\n  \nto\t8\nup\t99\n");
    for preset in ["fast", "disk"] {
        sandbox
            .run(&format!(
                "dict build list -o d --force --weights --preset {preset}"
            ))
            .ok();
        assert_eq!(sandbox.run("dict prefix t d --top 2").ok(), "tea\nto\n");
        assert_eq!(
            sandbox.run("dict lookup tea d --json").json()[0]["weight"],
            9
        );
    }
    assert!(
        sandbox
            .run("dict build list -o e")
            .stderr
            .contains("--weights")
    );
    sandbox
        .pipe(b"a\t1\nb\t-2\n", "dict build - -o d --force --weights")
        .fails_with(r"line 2: expected a key, a tab and a whole number of at least 0, but it ends in 'b\t-2'");
    assert_eq!(sandbox.run("dict get 3 d").ok(), "up\n");
}

#[test]
fn wrong_files_are_named_with_a_remedy() {
    let sandbox = crate::rivers();
    sandbox.write("list", LIST);
    sandbox
        .run("dict build list -o a.sfl")
        .fails_with("--force");
    sandbox
        .run("dict build list -o list --force")
        .fails_with("the list itself");
    sandbox.run("dict build missing -o x").fails_with("missing");
    for file in ["list", "a.sfl"] {
        sandbox
            .run(&format!("dict get 0 {file}"))
            .fails_with("not a dictionary");
    }
    sandbox.run("dict build list -o x").ok();
    sandbox.run("count tea x").fails_with("sufflex dict");
}
