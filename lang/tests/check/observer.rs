use pretty_assertions::assert_eq;
use stackc_lang::check::{Options, Outcome};

use crate::Bench;

fn explain(text: &str) -> Vec<String> {
    let checked = Bench::default().check(text, Options { explain: true, ..Options::ENTRY });
    let line = |observation: &stackc_lang::check::Observation| {
        let count = observation.count.map(|(count, nat)| format!(" ({count} as {nat})")).unwrap_or_default();
        match &observation.outcome {
            Outcome::Folded { result, rule } => format!("{} {result} {rule:?}{count}", observation.word),
            Outcome::RunTime { result } => format!("{} {result}", observation.word).trim_end().to_owned(),
        }
    };
    checked.observations.iter().map(line).collect()
}

#[test]
fn each_operation_names_its_rule() {
    assert_eq!(
        explain("x: 1n8 dynamic; 1 2 + 0 x lshift x 0 rotl x -1i8 rshift x 0n8 and x 255n8 or x x xor"),
        [
            "dynamic Nat8",
            "+ 3 AllKnown",
            "lshift 0 ZeroValue",
            "rotl Nat8 ZeroCount",
            "rshift 0n8 WideCount (-1 as 255)",
            "and 0n8 ZeroOperand",
            "or 255n8 AllOnesOperand",
            "xor Nat8",
        ]
    );
}

#[test]
fn a_discarded_try_leaves_nothing_but_a_function_is_still_seen_once() {
    let text = "{} () {} [2 3 * drop] \"f\" function 0 3 [2 [1 + f] times] times";
    assert_eq!(explain(text), ["times", "times", "+ Int32", "* 6 AllKnown", "call"]);
}

#[test]
fn a_discarded_try_leaves_no_warning() {
    let checked = Bench::default().check("n: 0; 2 [n known? [1 40 lshift drop] when n 1 + !n] times", Options::PROGRAM);
    assert_eq!(checked.diagnostics, []);
}

#[test]
fn a_trace_shows_run_time_values_after_each_word() {
    let mut bench = Bench::default();
    let checked = bench.check("2 dynamic x:; (x 1) 0 at 3 [x *] times", Options { trace: true, ..Options::ENTRY });
    bench.run(&checked);
    let line = |step: &stackc_lang::check::TraceStep| {
        let items = step
            .stack
            .iter()
            .map(|item| item.literal(&|global| stackc_lang::runtime::Engine::global(&bench.engine, global)));
        format!("{} | {}", bench.session.sources().snippet(step.span), items.collect::<Vec<_>>().join(" "))
    };
    assert_eq!(
        checked.trace.iter().map(line).collect::<Vec<_>>(),
        [
            "2 | 2",
            "dynamic | 2",
            "x: | ",
            "(x 1) | (2 1)",
            "0 | (2 1) 0",
            "at | 2",
            "3 | 2 3",
            "[x *] | 2 3 [x *]",
            "times | 16"
        ]
    );
}
