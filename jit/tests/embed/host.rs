use std::cell::OnceCell;
use std::error::Error as _;
use std::sync::Arc;
use std::{fmt, io};

use stackc_jit::{Compiler, ErrorKind, Program, compile};

use crate::{blame, f, printing};

/// An import called `host`, and an export that uses it.
fn calling(import: (&str, &str), export: (&str, &str), body: &str) -> String {
    format!("{{{}}} ({}) {{}} \"host\" importFunction\n", import.0, import.1) + &f(export.0, export.1, body)
}

#[test]
fn a_closure_keeps_its_state_and_goes_with_its_program() {
    let (mut count, alive) = (0, Arc::new(()));
    let held = alive.clone();
    let next = move || {
        count += Arc::strong_count(&held) as i32 - 1;
        count
    };
    let source = calling(("", "Int32"), ("", "Int32"), "host 10 * host +");
    let program = Compiler::new().import("host", next).compile(source).unwrap();
    let export = program.export::<(), i32>("f").unwrap();
    assert_eq!((export.call(()).unwrap(), export.call(()).unwrap()), (12, 34));
    drop(program);
    assert_eq!(Arc::strong_count(&alive), 1);
}

#[test]
fn a_closure_gives_buffers_and_texts_within_the_memory_limit() {
    let source =
        calling(("t: Text; n: Int32;", "Text Int64 Buffer"), ("n: Int32;", "Text Int64"), r#""ab" swap host 2 at"#);
    let make = |text: &str, size: i32| (text.to_uppercase(), (0..size.into()).collect::<Vec<i64>>());
    let program = Compiler::new().import("host", make).memory_limit(800).compile(&source).unwrap();
    let export = program.export::<i32, (String, i64)>("f").unwrap();
    assert_eq!(blame(&export.call(101).unwrap_err(), &source), ("out-of-memory", "host"));
    assert_eq!(export.call(100).unwrap(), ("AB".to_owned(), 2));
}

#[test]
fn a_panic_is_a_located_fault_and_the_program_goes_on() {
    let source = calling(("n: Int32;", "Int32"), ("n: Int32;", "Int32"), "b: 100 Nat8 buffer; host b size +");
    let moody = |n: i32| match n {
        0 => panic!("no zero, please"),
        1 => std::panic::panic_any(n),
        _ => n,
    };
    let program = Compiler::new().import("host", moody).memory_limit(100).compile(&source).unwrap();
    let export = program.export::<i32, i32>("f").unwrap();
    for (n, message) in [(0, "no zero, please"), (1, "no message")] {
        let error = export.call(n).unwrap_err();
        assert_eq!((error.kind(), blame(&error, &source)), (ErrorKind::Fault, ("host-panic", "host")));
        assert_eq!(error.message(), format!("the host function `host` panicked: {message}"));
        assert_eq!(export.call(2).unwrap(), 102);
    }
}

#[test]
fn a_backtrace_can_be_taken_in_a_closure() {
    let trace = || std::backtrace::Backtrace::force_capture().to_string();
    let program = Compiler::new().import("host", trace).compile(calling(("", "Text"), ("", "Text"), "host")).unwrap();
    assert!(program.export::<(), String>("f").unwrap().call(()).unwrap().contains("backtrace"));
}

#[test]
fn an_error_is_the_source_of_its_fault_and_of_no_later_one() {
    let source = calling(("n: Int32;", ""), ("n: Int32;", ""), "host FALSE dynamic assert");
    let picky = |n: i32| if n == 0 { Err(io::Error::other("sold out")) } else { Ok(()) };
    let program = Compiler::new().import("host", picky).compile(&source).unwrap();
    let export = program.export::<i32, ()>("f").unwrap();
    let error = export.call(0).unwrap_err();
    assert_eq!((error.message(), blame(&error, &source).1), ("the host function `host` failed: sold out", "host"));
    assert!(error.source().unwrap().is::<io::Error>());
    assert!(export.call(1).unwrap_err().source().is_none());

    let at_top_level = Compiler::new().import("host", || Err::<(), _>(fmt::Error));
    let error = at_top_level.compile(calling(("", ""), ("", ""), "") + "host").unwrap_err();
    assert!(error.source().unwrap().is::<fmt::Error>());
}

#[test]
fn one_buffer_is_never_borrowed_twice_if_once_mutably() {
    let source = calling(("a: Nat8 Buffer; b: Nat8 Buffer;", ""), ("n: Int32;", ""), "Nat8 buffer dup host");
    let call = |compiler: Compiler, size| compiler.compile(&source).unwrap().export::<i32, ()>("f").unwrap().call(size);
    call(Compiler::new().import("host", |_: &[u8], _: &[u8]| ()), 1).unwrap();
    call(Compiler::new().import("host", |_: &mut [u8], _: &mut [u8]| ()), 0).unwrap();
    for compiler in [
        Compiler::new().import("host", |_: &mut [u8], _: &[u8]| ()),
        Compiler::new().import("host", |_: &[u8], _: &mut [u8]| ()),
        Compiler::new().import("host", |_: (&mut [u8], &mut [u8])| ()),
    ] {
        assert!(call(compiler, 1).unwrap_err().message().contains("one buffer twice"));
    }
}

#[test]
fn a_write_by_a_closure_is_seen() {
    let source = calling(("b: Int32 Buffer;", ""), ("", "Int32"), "b: 1 Int32 buffer; 1 b 0 put b host b 0 at");
    let program = Compiler::new().import("host", |b: &mut [i32]| b[0] += 41).compile(source).unwrap();
    assert_eq!(program.export::<(), i32>("f").unwrap().call(()).unwrap(), 42);
}

#[test]
fn a_text_that_is_not_utf8_never_becomes_a_str() {
    let source = calling(("t: Text;", ""), ("", ""), "") + r#""\xC3" host"#;
    let error = Compiler::new().import("host", |_: &str| ()).compile(source).unwrap_err();
    assert!(error.message().contains("not UTF-8"), "{error}");
}

#[test]
fn a_missing_or_different_closure_is_a_located_error() {
    let source = calling(("n: Int32;", "Cond"), ("", ""), "");
    let missing = compile(&source).unwrap_err();
    assert_eq!(
        (missing.kind(), missing.code(), missing.location().unwrap().line),
        (ErrorKind::Load, "missing-symbol", 1)
    );
    let different = Compiler::new().import("host", |n: u32| n > 0).compile(&source).unwrap_err();
    assert_eq!(different.message(), "`host` is declared as (Int32 -- Cond), but the host provides (Nat32 -- Cond)");
}

#[test]
fn a_closure_cannot_enter_its_own_program_but_may_run_another() {
    thread_local!(static OWN: OnceCell<Program> = const { OnceCell::new() });
    let call_own = || OWN.with(|own| own.get().unwrap().export::<(), (String, i32)>("f").unwrap().call(()));
    let nested = move || {
        let other = compile(f("n: Int32;", "Int32", "84 swap /")).unwrap();
        let divide = other.export::<i32, i32>("f").unwrap();
        (format!("{} {}", call_own().unwrap_err().code(), divide.call(0).unwrap_err().code()), divide.call(2).unwrap())
    };
    let source = calling(("", "Text Int32"), ("", "Text Int32"), "host");
    OWN.with(|own| own.set(Compiler::new().import("host", nested).compile(source).unwrap()).unwrap());
    assert_eq!(call_own().unwrap(), ("reentry zero-divisor".to_owned(), 42));
}

#[test]
fn output_is_flushed_before_a_closure_runs() {
    let (compiler, printed) = printing();
    let source = calling(("", "Text"), ("", "Text"), "7 print host");
    let program = compiler.import("host", printed).compile(source).unwrap();
    assert_eq!(program.export::<(), String>("f").unwrap().call(()).unwrap(), "7");
}
