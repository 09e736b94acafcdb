//! `sufflex repeats`.

use serde_json::json;

use crate::Sandbox;

fn songs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("d/a", "row your boat, row");
    sandbox.write("d/b", "");
    sandbox.write("d/c\t", " your boat");
    sandbox
}

#[test]
fn repeats_come_longest_first_and_end_with_their_documents() {
    let sandbox = songs();
    assert_eq!(sandbox.run("repeats d --longest").ok(), "10\t2\td/a\t3\n");
    assert_eq!(
        sandbox.run("repeats d --min-length 3").ok(),
        "10\t2\td/a\t3\n3\t2\td/a\t0\n"
    );
    assert_eq!(
        sandbox.run("repeats d --min-length 1 --min-count 6").ok(),
        "1\t6\td/a\t1\n"
    );
    assert_eq!(
        sandbox.run("repeats d --longest --occurrences").ok(),
        "10\t2\td/a\t3\n10\t2\td/c\\t\t0\n"
    );
    assert_eq!(
        sandbox.pipe(b"banana", "repeats - --longest --json").json(),
        [json!({"length": 3, "count": 2, "document": "stdin", "offset": 1})]
    );
}

#[test]
fn ranges_keep_the_first_copy_and_whole_characters() {
    let sandbox = songs();
    assert_eq!(
        sandbox.run("repeats d --min-length 3 --ranges").ok(),
        "d/a\t15\t18\nd/c\\t\t0\t10\n"
    );
    assert_eq!(
        sandbox
            .pipe(
                "caféscafè".as_bytes(),
                "repeats - --min-length 4 --ranges --json"
            )
            .json(),
        [json!({"document": "stdin", "start": 6, "end": 9})]
    );
}

#[test]
fn no_repeat_is_no_error_but_a_missing_question_is() {
    let sandbox = songs();
    let run = sandbox.run("repeats d/b --longest");
    assert!(run.ok().is_empty() && run.stderr.contains("no such repeat in 1 document"));
    sandbox.run("repeats d").fails_with("--longest");
    sandbox
        .run("repeats d --min-length 0")
        .fails_with("at least 1");
    sandbox
        .run("repeats d --longest --ranges")
        .fails_with("cannot be used");
    sandbox.run("repeats gone --longest").fails_with("gone");
}
