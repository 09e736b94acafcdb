//! Formats, reads and strands, as the command shows them.

use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::json;

use crate::{Run, Sandbox};

const GENOME: &str = ">chr1 first\nGATT\naca\n>chr2\r\nTGTAATCAATT\r\n";

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder
        .write_all(text.as_bytes())
        .and_then(|()| encoder.finish())
        .unwrap()
}

fn genome() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.fa.gz", gzip(GENOME));
    let told = sandbox.run("build g.fa.gz -o g.sfl").stderr;
    assert!(
        ["plan: ", "gzip", "FASTA", "2 documents"]
            .iter()
            .all(|word| told.contains(word)),
        "{told}"
    );
    sandbox
}

#[test]
fn fasta_is_searched_by_bases_and_restored_as_a_file() {
    let sandbox = genome();
    assert_eq!(sandbox.run("ls g.sfl").ok(), "chr1\nchr2\n");
    assert_eq!(sandbox.run("locate TtAc g.sfl").ok(), "chr1\t2\n");
    assert_eq!(sandbox.run("cat g.sfl chr1 --range 2..6").ok(), "TTAC");
    assert_eq!(
        sandbox.run("cat g.sfl chr2 --original").ok(),
        ">chr2\r\nTGTAATCAATT\r\n"
    );
    assert_eq!(sandbox.run("cat g.sfl g.fa.gz").ok(), GENOME);
    sandbox.run("merge g.sfl g.sfl -o twice.sfl").ok();
    assert!(
        sandbox
            .run("extract twice.sfl -C out")
            .stderr
            .contains("'g.fa' is in the archive more than once")
    );
    assert_eq!(
        [sandbox.read("out/g.fa"), sandbox.read("out/g.fa.~1~")],
        [GENOME.as_bytes(); 2]
    );
}

#[test]
fn reads_label_their_results_on_both_strands() {
    let sandbox = genome();
    sandbox.write(
        "r.fq.gz",
        gzip("@r1 x\ngattaca\n+\nIIIIIII\n@r2\nAATT\n+\n@III\n@r3\nCCCC\n+\nIIII\n"),
    );
    assert_eq!(
        sandbox.run("count -f r.fq.gz g.sfl").ok(),
        "r1\t1\nr2\t1\nr3\t0\n"
    );
    assert_eq!(
        sandbox.run("count -f r.fq.gz --both-strands g.sfl").ok(),
        "r1\t2\nr2\t2\nr3\t0\n"
    );
    assert_eq!(
        sandbox.run("locate -f r.fq.gz --both-strands g.sfl").ok(),
        "r1\tchr1\t0\t+\nr1\tchr2\t0\t-\nr2\tchr2\t7\t+\nr2\tchr2\t7\t-\n"
    );
    assert_eq!(
        sandbox
            .pipe(
                b">q\nTGTA\nATC\n",
                "locate -f - --both-strands --limit 1 --json g.sfl"
            )
            .json(),
        [json!({"line": 1, "name": "q", "document": "chr1", "offset": 0, "strand": "-"})]
    );
    assert_eq!(
        sandbox
            .pipe(b">q\nTGTA\n", "count -f - --pattern-format lines g.sfl")
            .ok(),
        "0\n1\n"
    );
    let doubtful = sandbox.pipe(b">q\nryk\n", "count -f - g.sfl");
    assert!(doubtful.stderr.contains("pass --pattern-format"));
    sandbox
        .pipe(b"ACGT\nhello\n", "count -f - --both-strands g.sfl")
        .fails_with("line 2: with --both-strands");
}

#[test]
fn json_records_say_what_they_lose_and_any_name_is_restored() {
    let sandbox = Sandbox::new();
    sandbox.write("c.jsonl", "{\"u\":\"../a\\tb\\u001b\",\"t\":\"one\",\"lang\":1}\n{oops\n{\"u\":\"b\",\"t\":\"two\"}\n");
    let build = "build c.jsonl --text-field t --name-field u -o c.sfl";
    sandbox.run(build).fails_with("c.jsonl: line 2: bad JSON");
    let told = sandbox.run(&format!("{build} --skip-invalid")).stderr;
    assert!(
        told.contains("'lang'") && told.contains("skipped 1 invalid"),
        "{told}"
    );
    assert_eq!(
        sandbox.run("locate o c.sfl").ok(),
        "../a\\tb\\x1b\t0\nb\t2\n"
    );
    sandbox.run("extract c.sfl -C out").ok();
    assert_eq!(
        [sandbox.read("out/_..%2Fa%09b%1B"), sandbox.read("out/b")],
        [b"one", b"two"]
    );
}

#[test]
fn a_code_page_is_asked_for_searched_and_restored() {
    let sandbox = Sandbox::new();
    sandbox.write("menu", b"caf\xe9 cr\xe8me");
    assert!(
        sandbox
            .run("build menu -o raw.sfl")
            .stderr
            .contains("--encoding")
    );
    sandbox
        .run("build menu --encoding nonsense -o m.sfl")
        .fails_with("windows-1252");
    sandbox.run("build menu --encoding cp1252 -o m.sfl").ok();
    assert_eq!(sandbox.run("locate crème m.sfl").ok(), "menu\t6\n");
    sandbox.run("extract m.sfl -C out").ok();
    assert_eq!(sandbox.read("out/menu"), sandbox.read("menu"));
}

#[test]
fn a_piped_tar_keeps_its_links() {
    let sandbox = Sandbox::new();
    sandbox.write("d/a", "text");
    std::fs::hard_link(sandbox.path("d/a"), sandbox.path("d/b")).unwrap();
    std::os::unix::fs::symlink("a", sandbox.path("d/c")).unwrap();
    let tar = Run::of(
        Command::new("tar")
            .args(["-c", "d"])
            .current_dir(sandbox.path("")),
        b"",
    );
    sandbox.pipe(&tar.stdout, "build - -o t.sfl").ok();
    sandbox.run("extract t.sfl -C out").ok();
    assert_eq!(
        ["a", "b", "c"].map(|name| sandbox.read(format!("out/d/{name}"))),
        [b"text"; 3]
    );
    assert_eq!(sandbox.path("out/d/b").metadata().unwrap().nlink(), 2);
}

#[test]
fn repeats_read_a_file_once_however_it_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("d/a", "only copy");
    let run = sandbox.run("repeats d ./d/a --min-length 4 --ranges");
    assert!(run.ok().is_empty() && run.stderr.contains("read already"));
}
