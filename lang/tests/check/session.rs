use pretty_assertions::assert_eq;
use stackc_lang::check::{Known, NameKind, Options};
use stackc_lang::runtime::Engine;

use crate::Bench;

#[test]
fn entries_keep_the_stack_and_names_and_what_is_dynamic_stays_so() {
    let mut bench = Bench::default();
    bench.enter("u: 21n32 dynamic; pair: (1 2 dynamic); adder: [n:; [n +]]; add: 5 dynamic adder; 7 dynamic \"a\"");
    assert_eq!(bench.enter("(u 0 rshift pair) printStack drop"), "Int32\n\"a\"\n(Nat32 (1 Int32))\n");
    bench.enter("{x: Nat32;} Nat32 {} [u +] \"plusU\" function 0n32 !u");
    bench.enter("drop add pair {b: 3 Nat8 buffer; t: \"t\" dynamic;} 1n32 plusU");
    assert_eq!(bench.stack(), "12 (1 2) {b: 3 Nat8 buffer; t: \"t\";} 22n32");
}

#[test]
fn branches_and_loops_take_values_of_earlier_entries() {
    let mut bench = Bench::default();
    bench.enter("n: 1 dynamic; 10 dynamic 20 dynamic");
    bench.enter("n 0 = [swap 5 !n] when");
    bench.enter("3 [swap n 2 * !n] times n");
    assert_eq!(bench.stack(), "20 10 8");
}

#[test]
fn a_rejected_or_faulting_entry_leaves_nothing() {
    let mut bench = Bench::default();
    bench.files.contents.push(("m.stk", b"\"m runs\" printLine".to_vec()));
    bench.enter("x: 1; count: [n: 0; [n 1 + !n n]] call; 1 2 3");
    let damage = "drop2 9 5 !x x: 6; y: 7; dup: [8]; count drop {} () {} [] \"f\" function \"m.stk\" use drop";
    assert_eq!(bench.enter(&format!("{damage} missing")), "error: unknown-name");
    assert_eq!(bench.enter(&format!("{damage} FALSE assert")), "m runs\nfault");
    assert_eq!(bench.enter(&format!("{damage} \"stop\" fail")), "m runs\nfault");
    assert_eq!([bench.enter("y"), bench.enter("f")], ["error: unknown-name"; 2]);
    assert_eq!(bench.enter("dup x count \"m.stk\" use"), "m runs\n");
    assert_eq!(bench.stack(), "1 2 3 3 1 1 {}");
    assert_eq!(bench.enter("\"m.stk\" use"), "");
}

#[test]
fn rollback_works_on_both_sides_of_the_size_at_which_a_scope_is_indexed() {
    let mut bench = Bench::default();
    for n in 0..120 {
        bench.enter(&format!("n{n}: {n};"));
        bench.enter("n0: 100; a: 1; b: 2; n0: 200; missing");
        assert_eq!(bench.enter(&format!("n0 n{n} + print a")), "error: unknown-name");
        assert_eq!(bench.enter(&format!("n0 n{n} + print")), n.to_string());
    }
}

#[test]
fn an_entry_says_how_much_of_the_stack_it_left_alone() {
    let mut bench = Bench::default();
    bench.enter("1 2 3 4");
    bench.check("+ Nat8 cast", Options::ENTRY);
    assert_eq!((bench.session.untouched(), bench.stack().as_str()), (2, "1 2 7n8"));
    bench.session.rollback();
    assert_eq!(bench.stack(), "1 2 3 4");
}

#[test]
fn a_word_takes_a_definition_from_a_later_entry() {
    let mut bench = Bench::default();
    bench.enter("word: [later];");
    assert_eq!(bench.enter("word"), "error: unknown-name");
    bench.enter("later: 1;");
    assert_eq!(bench.enter("later: 2; word print"), "1");
}

#[test]
fn the_host_supplies_constants_and_modules() {
    let mut bench = Bench::default();
    assert!(bench.session.define("key", &Known::Tuple(vec![Known::Scalar(3u8.into()), Known::Text(b"k".to_vec())])));
    assert!(!bench.session.define("two words", &Known::Scalar(1.into())));
    assert_eq!(bench.enter("key \"host\" use printStack"), "(3n8 \"k\")\n{answer: 42;}\n");
}

#[test]
fn names_and_fields_can_be_listed() {
    let mut bench = Bench::default();
    bench.enter("a: 1; r: {inner: {x: 1n8;}; w: [2];}; a: \"t\"; {n: Int32;} Cond {} [0 =] \"zero?\" function");
    let names = |names: Vec<stackc_lang::check::Name>| names.into_iter().map(|name| name.name).collect::<Vec<_>>();
    assert_eq!(names(bench.session.names()), ["a", "r", "zero?"]);
    assert_eq!(names(bench.session.fields("r")), ["inner", "w"]);
    let kind = |path| bench.session.lookup(path).map(|name| name.kind);
    assert_eq!(kind("r.inner.x"), Some(NameKind::Value { schema: "Nat8".into() }));
    assert!(matches!(kind("zero?"), Some(NameKind::Function { effect, .. }) if effect == "n: Int32 -- Cond"));
    assert_eq!(kind("r.x"), None);
}

#[test]
fn only_what_can_be_reached_is_a_root() {
    let mut bench = Bench::default();
    bench.enter("g: 1 dynamic; {} Int32 {} [1] \"f\" function viaWord: [f g +];");
    bench.enter("g: 2 dynamic; {} Int32 {} [2] \"f\" function");
    let counts = |bench: &Bench| (bench.session.roots().functions.len(), bench.session.roots().globals.len());
    assert_eq!(counts(&bench), (2, 2));
    bench.enter("viaWord: 0;");
    assert_eq!(counts(&bench), (1, 1));
}

#[test]
fn a_long_session_forgets_old_entries_and_keeps_all_that_is_live() {
    let mut bench = Bench::default();
    bench.enter("bits: \"bits\" use; step: 3 dynamic; early: [step later +]; step: 0; dup: [dup 1 +];");
    bench.enter("tick: [n: 0; [n 1 + !n n]] call; record: {text: \"a\" \"b\" concat; big: 1n128 100 lshift;};");
    bench.enter("{i: Int32;} Int32 {} [(1 2) swap at] \"pick\" function {} Int32 {} [1 pick] \"second\" function");
    bench.enter("pick: 0; later: 10; later: 20; (4 dynamic [5])");
    let mut most_sources = 0;
    for n in 0..20_000 {
        bench.enter(&match n % 4 {
            0 => format!("scratch: {n} dynamic; word: [scratch 1 +];"),
            1 => format!("{{}} Int32 {{}} [word] \"again\" function [local{n}: (again);] call"),
            2 => "tick drop".to_owned(),
            _ => format!("missing{n}"),
        });
        most_sources = most_sources.max(bench.session.sources().len());
        if n % 500 == 0 {
            bench.engine.collect(&bench.session.roots());
        }
    }
    assert!(most_sources < 3_000, "{most_sources}");
    assert!(bench.session.roots().functions.len() == 3 && bench.session.roots().globals.len() < 10);
    assert!(
        bench
            .session
            .lookup("again")
            .is_some_and(|name| bench.session.sources().snippet(name.definition) == "\"again\"")
    );
    assert_eq!(
        bench.enter("unwrap call early tick record.text record.big again second 0n8 2 bits.setBit dup"),
        "error: mismatched-operands"
    );
    bench.enter("unwrap call early tick record.text record.big again second dup 0n8 2 bits.setBit");
    assert_eq!(bench.stack(), "4 5 13 5001 \"ab\" 1267650600228229401496703205376n128 19997 2 3 4n8");
}
