//! Runs one program in every way, and compares what happens.

use std::fmt::Write;
use std::io::Cursor;

use stackc_jit::machine::{self, Cpu, Machine};
use stackc_lang::check::{Options, Session};
use stackc_lang::diagnostic::Kind;
use stackc_lang::interpret::Interpreter;
use stackc_lang::ir::{self, FunctionId, Unit};
use stackc_lang::runtime::{Captured, Console, Datum, Engine, FaultKind, Interrupt, Stop};
use stackc_lang::scalar::Scalar;
use stackc_lang::source::Source;

use crate::common::canonical;
use crate::coverage::Coverage;
use crate::{as_c, instructions, written_c};

/// The first lines that give a program its inputs. They are equally long, so that faults have the same spans.
pub const DYNAMIC_INPUTS: &str = "input: [dynamic];\n";
const KNOWN_INPUTS: &str = "input: [       ];\n";

pub const INPUT: &str = "Forty-one bytes wait on standard input.\r\n";
pub const ARGUMENTS: [&str; 4] = ["12", "-0x80", "1.5e3", "stk"];

/// By default, one program in so many also goes through a C compiler.
const C_SAMPLE: u64 = 300;

/// The first line of an error says what kind of failure it is.
pub fn judge(text: &str, coverage: &mut Coverage) -> Result<(), String> {
    let Some(dynamic) = check(DYNAMIC_INPUTS, text)? else { return Ok(()) };
    let expected = run(&mut Interpreter::new(None), &dynamic, text)?;
    if expected.iter().any(|event| matches!(event.end, End::Fault(FaultKind::StackOverflow, _))) {
        // Shrinking can take the guard from a recursion, and engines run out of stack at different depths.
        return Err("endless recursion".into());
    }
    coverage.note_program(&dynamic, &expected);

    let mut machine = |unit: &Unit, name: &str, cpu: Cpu, interrupt: Option<Interrupt>| {
        let options = machine::Options { cpu, interrupt, ..Default::default() };
        // SAFETY: the unit is the checker's, and imports nothing.
        let mut machine = unsafe { Machine::new(options) };
        let events = run(&mut machine, unit, text)?;
        coverage.note_rules(&machine);
        coverage.instructions.inspect(&machine, cpu)?;
        compare(&expected, &events, name)
    };
    machine(&dynamic, "native code", Cpu::detect(), None)?;
    machine(&dynamic, "baseline code", Cpu::BASELINE, None)?;
    // Samples go by the first line, which shrinking leaves alone.
    let title = text.lines().next().unwrap_or_default();
    if let Some(cpu) = instructions::lesser_cpu(title) {
        machine(&dynamic, &format!("code for {cpu:?}"), cpu, None)?;
    }
    if written_c::is_sampled(title, C_SAMPLE) {
        as_c::judge(text)?;
    }

    let Some(known) = check(KNOWN_INPUTS, text)? else { return Ok(()) };
    compare(&expected, &run(&mut Interpreter::new(None), &known, text)?, "the interpreter, with known inputs,")?;
    machine(&known, "interruptible native code, with known inputs,", Cpu::detect(), Some(Interrupt::default()))
}

/// Gives nothing if the checker sees a fault, which it may do even in code that would never run.
fn check(inputs: &str, text: &str) -> Result<Option<Unit>, String> {
    let mut session = Session::new();
    let checked = session.check(Source::new("random", [inputs, text].concat()), Options::PROGRAM, &mut Vec::new());
    match (checked.unit, checked.diagnostics.last()) {
        (Some(unit), _) => ir::verify(&unit).map(|()| Some(unit)).map_err(|error| format!("invalid IR\n{error}")),
        (None, Some(error)) if !matches!(error.kind, Kind::ZeroDivisor | Kind::IndexRange) => {
            let place = session.sources().locate(error.location());
            Err(format!("rejected: {}\nat {place}, after `{}`", error.message, inputs.trim()))
        }
        (None, _) => Ok(None),
    }
}

/// What one call does.
#[derive(PartialEq)]
pub struct Event<'a> {
    call: &'a str,
    output: Vec<u8>,
    pub end: End,
}

#[derive(Debug, PartialEq)]
pub enum End {
    Results(Vec<Datum>),
    /// With the offsets of its trace.
    Fault(FaultKind, Vec<u32>),
    Exit(i32),
    Die(Vec<u8>),
    /// Any of those three, as written C words it.
    Message(String),
}

/// An engine whose leaks can be seen.
pub trait Watched: Engine {
    fn live_arrays(&self) -> usize;
}

impl Watched for Machine {
    fn live_arrays(&self) -> usize {
        self.live_arrays()
    }
}

/// Rust counts its references.
impl Watched for Interpreter {
    fn live_arrays(&self) -> usize {
        0
    }
}

fn run<'a>(engine: &mut dyn Watched, unit: &Unit, text: &'a str) -> Result<Vec<Event<'a>>, String> {
    run_from(engine, unit, unit.top_level, text, &|stop| match stop {
        Stop::Fault(fault) => End::Fault(fault.kind, fault.trace.iter().map(|span| span.start).collect()),
        Stop::Exit(status) => End::Exit(status),
        Stop::Die(message) => End::Die(message),
        Stop::Output(error) => unreachable!("captured output failed: {error}"),
    })
}

/// `start` runs the top level.
pub fn run_from<'a>(
    engine: &mut dyn Watched,
    unit: &Unit,
    start: FunctionId,
    text: &'a str,
    ending: &dyn Fn(Stop) -> End,
) -> Result<Vec<Event<'a>>, String> {
    engine.load(unit).map_err(|error| format!("cannot load\n{error}"))?;
    let output = Captured::default();
    let mut console = Console::default()
        .with_input(Cursor::new(INPUT))
        .with_output(output.clone())
        .with_errors(output.clone())
        .with_arguments(ARGUMENTS.map(Vec::from).into());
    let mut perform = |call, function, arguments: &[Scalar]| {
        let end = match engine.call(function, arguments, &mut console) {
            Ok(results) => End::Results(results.into_iter().map(comparable).collect()),
            Err(stop) => ending(stop),
        };
        (Event { call, output: output.take(), end }, engine.live_arrays())
    };

    let (top_level, kept) = perform("the top level", start, &[]);
    let mut events = vec![top_level];
    if !matches!(events[0].end, End::Results(_)) {
        return Ok(events);
    }
    for call in text.lines().filter_map(|line| line.strip_prefix("#call ")) {
        let mut words = call.split_whitespace();
        let name = words.next();
        let function = unit.functions.iter().find(|function| Some(&*function.name) == name);
        let function = function.ok_or_else(|| format!("no function for `#call {call}`"))?;
        let argument = |(word, ty): (&str, &ir::Type)| match word {
            "TRUE" | "FALSE" => Scalar::from(word == "TRUE"),
            _ => Scalar::parse(ty.element(), word.as_bytes()).expect("an argument fits its input"),
        };
        let arguments: Vec<_> = words.zip(&function.signature.inputs).map(argument).collect();
        let (event, live) = perform(call, function.id, &arguments);
        if live != kept {
            return Err(format!("a call changes the number of live arrays\nin {call}, from {kept} to {live}"));
        }
        events.push(event);
    }
    Ok(events)
}

fn comparable(datum: Datum) -> Datum {
    match datum {
        Datum::Scalar(value) => Datum::Scalar(canonical(value)),
        other => other,
    }
}

pub fn compare(expected: &[Event], events: &[Event], name: &str) -> Result<(), String> {
    let Some((wanted, got)) = expected.iter().zip(events).find(|(wanted, got)| wanted != got) else { return Ok(()) };
    let mut report = format!("{name} differs from the interpreter\nin {}", wanted.call);
    let alike = wanted.output.iter().zip(&got.output).take_while(|(a, b)| a == b).count();
    for (label, event) in [("wanted", wanted), ("got", got)] {
        let around = &event.output[alike.saturating_sub(40)..event.output.len().min(alike + 40)];
        write!(report, "\n{label:>6}: {:?}, and output with \"{}\"", event.end, around.escape_ascii()).unwrap();
    }
    Err(report)
}
