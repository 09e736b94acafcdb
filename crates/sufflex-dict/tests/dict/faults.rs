use std::fs;
use std::os::unix::fs::FileExt;

use sufflex_store::Container;

use crate::*;

#[test]
fn the_first_key_out_of_order_is_named_and_the_old_file_stays() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("tree");
    fs::write(&path, "old").unwrap();
    let mut writer = StringBTreeWriter::create(&path, IfExists::Replace).unwrap();
    ["a", "c", "c"]
        .iter()
        .for_each(|key| writer.add(key).unwrap());
    let message = writer.add("b\n").unwrap_err().to_string();
    assert!(
        message.starts_with(r"key 4, 'b\n', is out of order") && message.ends_with("'c'"),
        "{message}"
    );
    assert!(writer.add("d").is_err() && writer.finish().is_err());
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[test]
fn bad_options_and_weights_are_errors() {
    for storage in [
        Storage::FrontCoded(0),
        Storage::Compressed(0),
        Storage::LocalityPreserving(2),
    ] {
        assert!(Dict::builder().storage(storage).build(["a"]).is_err());
    }
    assert!(
        Dict::builder()
            .storage(Storage::FrontCoded(usize::MAX))
            .build(["a", "b"])
            .unwrap()
            .id(b"b")
            .unwrap()
            == Some(1)
    );
    assert!(StringBTreeWriter::with_page_size("unused", IfExists::Fail, 1000).is_err());
    assert!(InterpolationSearch::new(&[2, 1]).is_err());
    assert!(
        Dict::builder()
            .build_weighted([("a", u64::MAX), ("a", 1)])
            .unwrap_err()
            .to_string()
            .contains("'a'")
    );
    assert!(Dict::new(["a"]).unwrap().top(b"", 1).is_err());
}

#[test]
fn a_damaged_file_fails_its_checksums_and_no_query_panics() {
    let (directory, keys) = (tempfile::tempdir().unwrap(), words(700));
    let path = directory.path().join("dict");
    let mut savers: Vec<Box<dyn Fn()>> = vec![
        Box::new(|| drop(b_tree(&keys, &path, 256))),
        Box::new(|| drop(paged_trie(&keys, &path, Packing::MinMax))),
    ];
    // Each storage and each routing.
    for dict in in_memory(&keys)
        .into_iter()
        .enumerate()
        .filter(|(n, _)| n % 4 == n / 4 % 4)
    {
        let path = &path;
        savers.push(Box::new(move || dict.1.save(path).unwrap()));
    }
    for save in savers {
        save();
        let (bytes, file) = (
            fs::read(&path).unwrap(),
            fs::File::options().write(true).open(&path).unwrap(),
        );
        for (offset, byte) in bytes.iter().enumerate() {
            file.write_at(&[byte ^ [1, 0x80, 0xff][offset % 3]], offset as u64)
                .unwrap();
            if let Ok(dict) = open(&path) {
                assert!(Container::open(&path).unwrap().verify().is_err());
                assert!(dict.iter().count() <= keys.len());
                for key in keys.keys().step_by(23) {
                    drop((
                        dict.longest_prefix(&[key, &b"x"[..]].concat()),
                        dict.top(&key[..key.len().min(1)], 3),
                    ));
                }
            }
            file.write_at(&[*byte], offset as u64).unwrap();
        }
        file.set_len(bytes.len() as u64 - 1).unwrap();
        assert!(open(&path).is_err());
    }
}
