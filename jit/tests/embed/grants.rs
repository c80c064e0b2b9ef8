use std::error::Error as _;
use std::fs;
use std::io::{self, Read, Write};

use stackc_jit::{Compiler, ErrorKind, compile};

use crate::{blame, f, printing, program};

#[test]
fn nothing_is_granted_by_default() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.stk");
    fs::write(&path, "").unwrap();
    let file = compile(format!("{path:?} use drop")).unwrap_err();
    assert!(format!("{file:#}").contains("the host allows no files"), "{file:#}");

    let library = compile(r#"{} Int32 {library: "libc.so.6";} "getpid" importFunction"#).unwrap_err();
    assert_eq!(library.kind(), ErrorKind::Load);
    assert_eq!(library.message(), "the host does not allow shared libraries such as `libc.so.6`");

    program(r#"8 Nat8 buffer read 0 = assert  argumentCount 0 = assert  "bits" use drop"#);
}

#[test]
fn a_folder_of_modules_cannot_be_left() {
    let outer = tempfile::tempdir().unwrap();
    let folder = outer.path().join("granted");
    fs::create_dir_all(folder.join("sub")).unwrap();
    fs::write(outer.path().join("outside.stk"), "").unwrap();
    fs::write(folder.join("once.stk"), "1 print").unwrap();
    fs::write(folder.join("sub/inner.stk"), r#""../once.stk" use drop"#).unwrap();
    std::os::unix::fs::symlink("../outside.stk", folder.join("link.stk")).unwrap();

    let (compiler, printed) = printing();
    compiler.module_folder(&folder).compile(r#""sub/inner.stk" use "./once.stk" use drop2"#).unwrap();
    assert_eq!(printed(), "1");

    let load = |path: &str| Compiler::new().module_folder(&folder).compile(format!("{path:?} use"));
    let refusal = |path: &str| format!("{:#}", load(path).unwrap_err());
    for path in ["../outside.stk", "../absent.stk", "link.stk", outer.path().join("outside.stk").to_str().unwrap()] {
        assert!(refusal(path).contains("no files outside"), "{}", refusal(path));
    }
    assert!(!refusal("absent.stk").contains("outside"));
}

#[test]
fn a_module_of_the_host_hides_a_standard_one_and_may_use_others() {
    let compiler = Compiler::new().module("bits", r#"n: "base" use .n 1 +;"#).module("base", "n: 1;");
    compiler.compile(r#""bits" use .n 2 = assert"#).unwrap();
}

#[test]
fn the_checker_prints_first_even_if_it_rejects() {
    let (compiler, printed) = printing();
    compiler.compile(r#"1 printLine "checked" printCompilerMessage"#).unwrap();
    assert_eq!(printed(), "checked\n1\n");
    let (compiler, printed) = printing();
    compiler.compile("1 printStack +").unwrap_err();
    assert_eq!(printed(), "1\n");
}

#[test]
fn input_goes_on_from_call_to_call() {
    let (compiler, printed) = printing();
    let program = compiler.input(&b"abcde"[..]).compile(f("", "", "3 Nat8 buffer dup read write")).unwrap();
    for expected in ["abc", "de", ""] {
        program.export::<(), ()>("f").unwrap().call(()).unwrap();
        assert_eq!(printed(), expected);
    }
}

/// A stream that fails, and then panics, and then works.
#[derive(Default)]
struct Flaky(u32);

impl Flaky {
    fn attempt(&mut self, size: usize) -> io::Result<usize> {
        self.0 += 1;
        match self.0 {
            1 => Err(io::ErrorKind::StorageFull.into()),
            2 => panic!("broken"),
            _ => Ok(size),
        }
    }
}

impl Read for Flaky {
    /// It even claims more than it was asked for.
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.attempt(bytes.len() + 100)
    }
}

impl Write for Flaky {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn output_that_fails_or_panics_is_an_error() {
    // The small one is written when the call ends, and the large one while it runs.
    for size in [1, 100_000] {
        let source = f("n: Int32;", "Nat8 Buffer", "Nat8 buffer dup dup size write");
        let program = Compiler::new().output(Flaky::default()).memory_limit(100_000).compile(source).unwrap();
        let export = program.export::<i32, Vec<u8>>("f").unwrap();
        let full = export.call(size).unwrap_err();
        let cause = full.source().unwrap().downcast_ref::<io::Error>().unwrap();
        assert_eq!((full.kind(), cause.kind()), (ErrorKind::Output, io::ErrorKind::StorageFull));
        assert_eq!(export.call(size).unwrap_err().message(), "cannot write the output: the stream panicked: broken");
        export.call(100_000).unwrap();
    }
    let checking = Compiler::new().output(Flaky::default()).compile("1 printStack drop");
    assert_eq!(checking.unwrap_err().kind(), ErrorKind::Output);
}

#[test]
fn input_that_fails_or_panics_is_a_fault() {
    let source = f("", "Int32", "4 Nat8 buffer read");
    let program = Compiler::new().input(Flaky::default()).compile(&source).unwrap();
    let export = program.export::<(), i32>("f").unwrap();
    for _ in 0..2 {
        assert_eq!(blame(&export.call(()).unwrap_err(), &source), ("input", "read"));
    }
    assert_eq!(export.call(()).unwrap(), 4);
}

#[test]
fn the_memory_limit_counts_live_buffers() {
    let source =
        "kept: 1000 Nat8 buffer;".to_owned() + &f("n: Int32;", "", "n:; 50 [n Nat16 buffer drop] times kept drop");
    let program = Compiler::new().memory_limit(3000).compile(source).unwrap();
    let export = program.export::<i32, ()>("f").unwrap();
    assert_eq!(export.call(1001).unwrap_err().code(), "out-of-memory");
    export.call(1000).unwrap();
}

#[test]
fn empty_buffers_do_not_slip_past_the_memory_limit() {
    let source = f("n: Int32;", "Int32", "n:; b: n Nat8 buffer; n f b dynamic size +");
    let program = Compiler::new().memory_limit(1 << 16).compile(source).unwrap();
    assert_eq!(program.export::<i32, i32>("f").unwrap().call(0).unwrap_err().code(), "out-of-memory");
}
