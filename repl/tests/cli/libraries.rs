//! When shared libraries are loaded. The calls themselves are tested in `golden/c` and with the embedding API.

use crate::Sandbox;

const PROGRAM: &str = r#"{} Int32 {library: "./loud.so";} "answer" importFunction answer printLine"#;

/// The program, beside a library that says when it is loaded.
fn with_loud_library() -> Sandbox {
    let sandbox = Sandbox::with("p.stk", PROGRAM);
    let code = r#"#include <unistd.h>
        __attribute__((constructor)) static void announce(void) { write(1, "LOADED\n", 7); }
        int answer(void) { return 42; }"#;
    sandbox.write("loud.c", code);
    sandbox.sh("cc -w -shared -fPIC loud.c -o loud.so").prints("");
    sandbox
}

#[test]
fn only_running_loads_a_library() {
    let sandbox = with_loud_library();
    sandbox.sh("stackc run p.stk").prints("LOADED\n42\n");
    for subcommand in ["check", "ir", "asm", "explain", "doc"] {
        let ran = sandbox.sh(&format!("stackc {subcommand} p.stk"));
        assert!(ran.status == 0 && !ran.out.contains("LOADED"), "{subcommand}: {ran:?}");
    }
}

#[test]
fn the_interpreter_refuses_imports_and_loads_nothing() {
    let ran = with_loud_library().sh("stackc run --interpret p.stk");
    ran.fails(1, "the interpreter cannot call the imported function `answer`");
    assert!(ran.out.is_empty() && ran.err.contains("p.stk:1:"), "{ran:?}");
}

#[test]
fn the_repl_keeps_an_import_and_outlives_a_missing_one() {
    let missing = r#"{} Int32 {library: "./loud.so";} "question" importFunction"#;
    let ran = with_loud_library().feed("stackc", format!("{PROGRAM}\n{missing}\nanswer 1 + printLine\n"));
    assert!(ran.err.contains("has no function `question`"), "{ran:?}");
    assert_eq!(ran.out, "LOADED\n42\n43\n");
}
