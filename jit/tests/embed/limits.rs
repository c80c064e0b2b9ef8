//! What runs away must end with a short, located error, and what is merely large must run, even on a small thread.

use std::thread;

use stackc_jit::{Compiler, ErrorKind, compile};

use crate::{f, printing, program};

fn on_small_thread(work: impl FnOnce() + Send) {
    thread::scope(|scope| {
        thread::Builder::new().stack_size(64 << 10).spawn_scoped(scope, work).unwrap().join().unwrap()
    });
}

fn ends(source: impl AsRef<[u8]> + Send, kind: ErrorKind) {
    on_small_thread(move || {
        let error = compile(source).unwrap_err();
        assert_eq!((error.kind(), error.location().is_some()), (kind, true), "{error}");
        assert!(format!("{error:?}").len() < 20_000, "{error}");
    });
}

fn prints(source: &str, expected: &str) {
    on_small_thread(|| {
        let (compiler, printed) = printing();
        compiler.compile(source).unwrap();
        assert_eq!(printed(), expected);
    });
}

#[test]
fn runaway_programs_are_rejected() {
    for source in [
        "[".repeat(1_000_000) + &"]".repeat(1_000_000),
        "(".repeat(1_000_000) + &")".repeat(1_000_000),
        "again: [again]; again".to_owned(),
        "2000000000 [drop] unroll".to_owned(),
        r#""ab" 60 [drop dup concat] unroll"#.to_owned(),
        "t: (1);".to_owned() + &"t: (t t);".repeat(60),
        "w: [1 drop];".to_owned() + &"v: @w; w: [v v];".repeat(60) + "w",
    ] {
        ends(source, ErrorKind::Rejected);
    }
    ends(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0\x01\0\0\0\xf0\x9c", ErrorKind::Rejected);
}

#[test]
fn runaway_runs_are_faults() {
    ends(f("n: Int32;", "Int32", "f 1 +") + "0 f drop", ErrorKind::Fault);
    ends("-1 dynamic Nat8 buffer drop", ErrorKind::Fault);
    ends("1i64 40 lshift dynamic Nat8 buffer drop", ErrorKind::Fault);
    ends(r#""ab" 20 [drop dup concat] unroll fail"#, ErrorKind::Fault);
}

#[test]
fn calls_nest_as_deep_on_a_thread_that_did_not_compile_them() {
    let program = program(&f("n: Int32;", "Int32", "dup 0 != [1 - f 1 +] when"));
    on_small_thread(move || {
        let depth = program.export::<i32, i32>("f").unwrap();
        assert_eq!(depth.call(-1).unwrap_err().code(), "out-of-stack");
        assert_eq!(depth.call(1_000_000).unwrap(), 1_000_000);
    });
}

#[test]
fn a_closure_has_room_at_the_stack_limit() {
    let source = r#"{} Int32 {} "hungry" importFunction "#.to_owned() + &f("", "Int32", "hungry f +") + "f drop";
    let hungry = || i32::from(std::hint::black_box(&[std::hint::black_box(1u8); 256 << 10])[7]);
    for limit in [0, 1, 1000] {
        let compiler = Compiler::new().stack_limit(limit).import("hungry", hungry);
        on_small_thread(|| assert_eq!(compiler.compile(&source).unwrap_err().code(), "out-of-stack"));
    }
}

#[test]
fn a_closure_can_compile_a_runaway_program() {
    let evaluate = |source: &str| compile(source).unwrap_err().code().to_owned();
    let source = r#"{t: Text;} Text {} "evaluate" importFunction "#.to_owned() + &f("t: Text;", "Text", "evaluate");
    let build = || Compiler::new().stack_limit(4096).import("evaluate", evaluate).compile(&source).unwrap();
    // A stack that is mapped before the thread's lies above it, and one that is mapped later lies below.
    let earlier = build();
    let large = thread::Builder::new().stack_size(256 << 20);
    let work = || {
        for program in [{ earlier }, build()] {
            let export = program.export::<&str, String>("f").unwrap();
            assert_eq!(export.call("again: [(again)]; again").unwrap(), "endless-expansion");
        }
    };
    thread::scope(|scope| large.spawn_scoped(scope, work).unwrap().join().unwrap());
}

#[test]
fn a_stack_that_cannot_be_had_is_an_error() {
    let error = Compiler::new().stack_limit(usize::MAX).compile("1 print").unwrap_err();
    assert_eq!((error.kind(), error.code()), (ErrorKind::Load, "out-of-memory"));
}

#[test]
fn large_programs_run() {
    let nested = (0..40).fold(String::new(), |inner, _| format!("1 dynamic [n 1 + !n {inner}] times"));
    prints(&format!("n: 0; {nested} n print"), "40");
    let branches = "c [1 + ".repeat(900) + &"] when ".repeat(900);
    prints(&format!("c: TRUE dynamic; 0 {branches} print"), "900");
    prints(&format!("x: 3 dynamic; 0 {} print", "x + ".repeat(200_000)), "600000");
    prints("10000 [dynamic] unroll 9999 [drop +] unroll print", "49995000");
    prints("(65536 [3 *] unroll) 65535 dynamic at print", "196605");
}

#[test]
fn a_large_constant_is_a_table() {
    on_small_thread(|| {
        let compiler = Compiler::new().constant("table", Vec::from_iter(0..100_000u32));
        let program = compiler.compile(f("i: Int32;", "Nat32", "table swap at")).unwrap();
        assert_eq!(program.export::<i32, u32>("f").unwrap().call(99_999).unwrap(), 99_999);
    });
}
