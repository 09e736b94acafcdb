//! What goes into an archive comes out again.

use std::collections::BTreeMap;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::net::UnixListener;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::*;

#[derive(Debug, PartialEq)]
struct Node {
    mode: u32,
    modified: SystemTime,
    /// A file's text, or a link's target.
    content: Vec<u8>,
}

fn snapshot(root: &Path) -> BTreeMap<PathBuf, Node> {
    let (mut nodes, mut pending) = (BTreeMap::new(), vec![root.to_owned()]);
    while let Some(path) = pending.pop() {
        let metadata = fs::symlink_metadata(&path).unwrap();
        let content = if metadata.is_dir() {
            pending.extend(fs::read_dir(&path).unwrap().map(|e| e.unwrap().path()));
            Vec::new()
        } else if metadata.is_symlink() {
            fs::read_link(&path).unwrap().into_os_string().into_vec()
        } else {
            fs::read(&path).unwrap()
        };
        let node = Node {
            mode: metadata.mode(),
            modified: metadata.modified().unwrap(),
            content,
        };
        nodes.insert(path.strip_prefix(root).unwrap().to_owned(), node);
    }
    nodes
}

#[test]
fn a_tree_comes_back_exactly() {
    let sandbox = Sandbox::new();
    sandbox.write("d/.hidden", "");
    sandbox.write("d/sub/long line", "x".repeat(70_000));
    sandbox.write("d/sub/bytes", (0..=255).collect::<Vec<u8>>());
    sandbox.write(OsStr::from_bytes(b"d/caf\xe9"), b"\xff\xfe no newline");
    fs::create_dir(sandbox.path("d/empty")).unwrap();
    symlink("sub", sandbox.path("d/link")).unwrap();
    for (name, mode) in [("d/empty", 0o1777), ("d/sub/bytes", 0o500)] {
        let file = fs::File::open(sandbox.path(name)).unwrap();
        file.set_permissions(PermissionsExt::from_mode(mode))
            .unwrap();
        let time = UNIX_EPOCH + Duration::new(86_400, 5);
        file.set_modified(time).unwrap();
    }
    sandbox.run("build d -o a.sfl --shard-size 16K -j 3").ok();
    sandbox.run("build d/ -o b.sfl --shard-size 16K -j 1").ok();
    assert!(sandbox.read("a.sfl") == sandbox.read("b.sfl"));
    sandbox.run("verify a.sfl").ok();
    sandbox.run("extract a.sfl -C new/copy").ok();
    let restored = snapshot(&sandbox.path("new/copy/d"));
    assert_eq!(restored, snapshot(&sandbox.path("d")));
    let listing = sandbox.run("ls -l a.sfl").ok();
    assert!(listing.contains("file\t0500\t256\t1970-01-02T00:00:00Z\td/sub/bytes\n"));
    assert!(listing.contains("\td/link\tsub\n"));
    sandbox
        .run("cat a.sfl d/link")
        .fails_with("a link to 'sub'");
}

#[test]
fn names_are_paths_as_given_less_what_leads_outside() {
    let sandbox = Sandbox::new();
    sandbox.write("top/x", "outer");
    sandbox.write("top/here/y", "inner");
    fs::create_dir(sandbox.path("top/here/a")).unwrap();
    let absolute = sandbox.path("top/x").display().to_string();
    for (number, (input, names)) in [
        (".", "./\n./a/\n./y\n"),
        ("./y", "./y\n"),
        ("../x", "x\n"),
        ("a/../y", "y\n"),
        ("..", "./\nhere/\nhere/a/\nhere/y\nx\n"),
        (&absolute, &format!("{}\n", &absolute[1..])),
    ]
    .into_iter()
    .enumerate()
    {
        let mut build = sandbox.command(["build", input, "--force", "-o", "../../a.sfl"]);
        Run::of(build.current_dir(sandbox.path("top/here")), b"").ok();
        assert_eq!(sandbox.run("ls a.sfl").ok(), names);
        sandbox.run(&format!("extract a.sfl -C {number}")).ok();
        let restored = sandbox.path(number.to_string());
        assert!(names.lines().all(|name| restored.join(name).exists()));
    }
}

#[test]
fn pipes_are_read_to_their_end() {
    let sandbox = Sandbox::new();
    for (input, name) in [("-", "stdin"), ("/dev/fd/0", "dev/fd/0")] {
        let build = format!("build {input} -o a.sfl --force --shard-size 4");
        sandbox.pipe(b"from a pipe", &build).ok();
        assert_eq!(
            sandbox.run("locate pipe a.sfl").ok(),
            format!("{name}\t7\n")
        );
        sandbox.run("extract a.sfl").ok();
        assert_eq!(sandbox.read(name), b"from a pipe");
    }
}

#[test]
fn two_inputs_of_one_name_are_both_kept() {
    let sandbox = Sandbox::new();
    sandbox.write("x", "first");
    sandbox.write("here/x", "second");
    sandbox.write("here/sub/other", "");
    sandbox.run("build x here/sub/../x -o a.sfl").ok();
    assert_eq!(sandbox.run("cat a.sfl x").ok(), "firstsecond");
    let extract = sandbox.run("extract a.sfl -C out");
    assert!(extract.stderr.contains("restored one as 'x.~1~'"));
    assert_eq!(sandbox.read("out/x"), b"first");
    assert_eq!(sandbox.read("out/x.~1~"), b"second");
}

#[test]
fn what_is_left_out_is_reported() {
    let sandbox = rivers();
    let _socket = UnixListener::bind(sandbox.path("d/socket")).unwrap();
    let first = sandbox.run("build d -o d/self.sfl");
    assert!(first.stderr.contains("d/socket: left out, as it is a pipe"));
    assert_eq!(first.stderr.lines().count(), 3);
    let second = sandbox.run("build d -o d/self.sfl --force");
    assert!(second.stderr.contains("d/self.sfl: left out"));
    assert_eq!(sandbox.run("ls d/self.sfl").ok(), "d/\nd/north\nd/south\n");
}

#[test]
fn nothing_is_overwritten_without_force() {
    let sandbox = rivers();
    let archive = sandbox.read("a.sfl");
    sandbox.write("d/south", "changed");
    let refusal = "already exists; pass --force";
    sandbox.run("build d -o a.sfl").fails_with(refusal);
    sandbox.run("extract a.sfl").fails_with(refusal);
    let onto_itself = sandbox.run("build a.sfl -o ./a.sfl --force");
    onto_itself.fails_with("both an input and the output");
    assert_eq!(sandbox.read("a.sfl"), archive);
    assert_eq!(sandbox.read("d/south"), b"changed");
    sandbox.run("extract a.sfl --force").ok();
    assert_eq!(sandbox.read("d/south"), b"missouri");
}

#[test]
fn a_second_document_with_the_longest_name_is_restored_too() {
    let sandbox = Sandbox::new();
    let name = "é".repeat(127);
    sandbox.write(&name, "text");
    sandbox
        .run(&format!("build {name} {name} -o a.sfl --shard-size 3"))
        .ok();
    sandbox.run("extract a.sfl -C out").ok();
    assert_eq!(
        sandbox.read(format!("out/{}.~1~", "é".repeat(116))),
        b"text"
    );
    assert_eq!(fs::read_dir(sandbox.path("out")).unwrap().count(), 2);
}

#[test]
fn force_restores_over_a_directory_that_it_made_read_only() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = Sandbox::new();
    sandbox.write("d/f", "text");
    let set_mode =
        |name, mode| fs::set_permissions(sandbox.path(name), PermissionsExt::from_mode(mode));
    set_mode("d", 0o555).unwrap();
    sandbox.run("build d -o a.sfl").ok();
    sandbox.run("extract a.sfl -C out").ok();
    sandbox.run("extract a.sfl -C out --force").ok();
    let restored = fs::metadata(sandbox.path("out/d")).unwrap();
    assert_eq!(restored.permissions().mode() & 0o777, 0o555);
    set_mode("d", 0o755).and(set_mode("out/d", 0o755)).unwrap();
}
