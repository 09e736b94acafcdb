//! Files that are searched in another form come back byte for byte, wherever shards cut them.

use std::fs;

use quickcheck::{Gen, QuickCheck};
use sufflex_archive::{Archive, IfExists, Inputs, Member};
use sufflex_core::NoProgress;
use sufflex_input::{Format, name_of};

/// Archives the files, checks both ways back, and returns the archive.
fn round_trip(files: &[Vec<u8>], options: Inputs, shard_size: usize) -> Archive {
    let root = tempfile::tempdir().unwrap();
    let paths: Vec<_> = (0..files.len())
        .map(|number| root.path().join(number.to_string()))
        .collect();
    paths
        .iter()
        .zip(files)
        .for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
    let mut writer = Archive::builder()
        .shard_size(shard_size)
        .writer(Vec::new())
        .unwrap();
    writer
        .add_inputs(&paths.iter().fold(options, Inputs::path))
        .unwrap();
    let archive = Archive::from_bytes(&writer.finish().unwrap()).unwrap();

    let (members, mut bytes) = (
        archive
            .members()
            .collect::<Result<Vec<Member>, _>>()
            .unwrap(),
        Vec::new(),
    );
    archive.copy_original(&members, &mut bytes).unwrap();
    assert!(bytes == files.concat());
    let target = root.path().join("target");
    assert!(
        archive
            .restore(&target, IfExists::Fail, &NoProgress)
            .unwrap()
            .is_empty()
    );
    for (path, bytes) in paths.iter().zip(files) {
        assert!(
            fs::read(target.join(String::from_utf8(name_of(path)).unwrap())).unwrap() == *bytes
        );
    }
    archive
}

fn check(property: impl quickcheck::Testable) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(60, 7))
        .tests(100)
        .quickcheck(property);
}

#[test]
fn any_fasta_is_restored_and_searched_without_lines_or_case() {
    fn property(codes: Vec<u8>, shard_size: u8, is_utf16: bool) {
        let parts = [
            "AC",
            "ac",
            "Ca",
            "A",
            "\n",
            "\r\n",
            "\r",
            " ",
            "\n\n\n\n\n",
            "\n>r é\n",
            "\n>\n",
            "\n;x\n",
        ];
        let file = codes.iter().fold(String::from(">first\n"), |file, &code| {
            file + parts[usize::from(code) % parts.len()]
        });
        let mut expected = Vec::<String>::new();
        for line in file
            .split(['\n', '\r'])
            .filter(|line| !line.starts_with(';'))
        {
            match line.starts_with('>') {
                true => expected.push(String::new()),
                false => *expected.last_mut().unwrap() += &line.replace(' ', "").to_uppercase(),
            }
        }
        let utf16 = format!("\u{feff}{file}")
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect();
        let files = [
            if is_utf16 { utf16 } else { file.into() },
            b">last\nca".to_vec(),
        ];
        expected.push("CA".into());
        let archive = round_trip(
            &files,
            Inputs::new().format(Format::Fasta),
            3 + usize::from(shard_size % 40),
        );
        let texts = archive
            .members()
            .map(|member| archive.read(&member.unwrap().whole()).unwrap());
        assert!(texts.eq(expected.iter().map(String::as_bytes)));
        let count = expected
            .iter()
            .flat_map(|text| text.as_bytes().windows(3))
            .filter(|found| found == b"ACA")
            .count();
        assert_eq!(
            [archive.count("aCa"), archive.count_many(&["acA"])[0]],
            [count as u64; 2]
        );
        assert_eq!(
            [
                archive.locate("aca").count(),
                archive.locate_many(&["Aca"])[0].len()
            ],
            [count; 2]
        );
    }
    check(property as fn(_, _, _));
}

#[test]
fn any_bytes_are_restored_from_any_encoding() {
    fn property(bytes: Vec<u8>, label: u8, shard_size: u8) {
        let labels = [
            "utf-16le",
            "utf-16be",
            "windows-1253",
            "shift_jis",
            "gb18030",
            "big5",
            "euc-kr",
        ];
        let options =
            Inputs::new().encoding(labels[usize::from(label) % labels.len()].parse().unwrap());
        let lines: Vec<u8> = bytes
            .iter()
            .map(|&byte| if byte < 30 { b'\n' } else { byte })
            .collect();
        round_trip(
            &[lines, [b"\xff\xfe", &bytes[..]].concat(), bytes],
            options,
            5 + usize::from(shard_size),
        );
    }
    check(property as fn(_, _, _));
}

#[test]
fn long_files_keep_their_characters_and_cases_across_blocks() {
    let text = "x🦀語".repeat(40_000);
    let utf16 = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let masked = [
        &b">flat\n"[..],
        &b"aC".repeat(300_000),
        b"\n>wrapped\n",
        &b"GGtt\r\n".repeat(30_000),
    ]
    .concat();
    let archive = round_trip(
        &[utf16, masked, b"ac ggtt".to_vec()],
        Inputs::new(),
        200_000,
    );
    assert_eq!(
        archive.count_many(&["x🦀語", "ac", "ttgg", "ggtt", "GGTT"]),
        [40_000, 300_001, 29_999, 30_001, 30_000]
    );
}
