//! What `stats` and `partition` print.

use serde_json::json;

use crate::*;

fn halves() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "halves",
        ["ab cd ".repeat(500), "WX,YZ;".repeat(500)].concat(),
    );
    sandbox
}

#[test]
fn stats_measures_a_word_and_nothing() {
    let sandbox = Sandbox::new();
    let stats = &sandbox.pipe(b"mississippi", "stats -").json()[0];
    assert_eq!(
        [&stats["length"], &stats["alphabet"], &stats["bwt_runs"]],
        [11, 4, 9]
    );
    // m i s si ssip pi, and m i s si ss ip p i.
    assert_eq!([&stats["lz77_phrases"], &stats["lz78_phrases"]], [6, 8]);
    let entropy = stats["entropy"].as_array().unwrap();
    assert_eq!(entropy.len(), 5);
    assert!((entropy[1].as_f64().unwrap() - 0.7959).abs() < 1e-4);
    let empty = &sandbox.run("stats --json -").json()[0];
    assert_eq!(
        (&empty["entropy"], &empty["bwt_runs"]),
        (&json!([0.0, 0.0, 0.0, 0.0, 0.0]), &json!(0))
    );
    sandbox.run("stats missing").fails_with("missing");
}

#[test]
fn every_mode_finds_the_border_between_two_alphabets() {
    let sandbox = halves();
    for options in [
        "--json",
        "--exact",
        "--model words --coder huffman",
        "--coder adaptive -j 1",
    ] {
        let report = &sandbox.run(&format!("partition halves {options}")).json()[0];
        assert_eq!(report["cuts"], json!([3000, 6000]), "{options}");
        assert!(report["cost_bits"].as_f64() < report["unsplit_bits"].as_f64());
    }
}

#[test]
fn every_model_covers_the_file_within_the_maximum_piece() {
    let sandbox = halves();
    for model in ["order0", "order3", "orderK", "words", "bwt"] {
        for mode in ["--json", "--epsilon 0.5"] {
            let line = format!("partition halves --model {model} {mode} --max-piece 1K");
            let cuts: Vec<u64> =
                serde_json::from_value(sandbox.run(&line).json()[0]["cuts"].take()).unwrap();
            assert!(cuts[0] <= 1024 && cuts.windows(2).all(|pair| pair[1] - pair[0] <= 1024));
            assert_eq!(cuts.last(), Some(&6000));
            let empty = sandbox
                .run(&format!("partition - --model {model} {mode}"))
                .json();
            assert_eq!(
                empty,
                [json!({"cuts": [], "cost_bits": 0.0, "unsplit_bits": 0.0})]
            );
        }
    }
}

#[test]
fn bad_options_and_oversized_input_are_refused() {
    let sandbox = halves();
    for epsilon in ["0", "-1", "NaN", "inf"] {
        sandbox
            .run(&format!("partition halves --epsilon {epsilon}"))
            .fails_with("above zero");
    }
    sandbox
        .run("partition halves --model order")
        .fails_with("expected order0");
    sandbox.write("long", vec![0; (16 << 20) + 1]);
    sandbox
        .run("partition long --model bwt")
        .fails_with("16 MiB");
    sandbox.run("partition long --exact").fails_with("65,535");
}

#[test]
fn the_picture_keeps_a_name_as_text_and_replaces_nothing_unasked() {
    let sandbox = halves();
    fs::rename(sandbox.path("halves"), sandbox.path("<a>&\x1b")).unwrap();
    sandbox.run("partition <a>&\x1b --svg p.svg").ok();
    let picture = String::from_utf8(sandbox.read("p.svg")).unwrap();
    assert!(picture.contains(r"<title>&lt;a&gt;&amp;\x1b: 2 pieces"));
    assert!(picture.contains(r#"<line x1="500.5""#) && picture.ends_with("</svg>\n"));
    sandbox.run("partition - --svg p.svg").fails_with("--force");
    sandbox
        .run("partition p.svg --svg ./p.svg --force")
        .fails_with("of its own");
    sandbox.run("partition - --svg p.svg --force").ok();
}
