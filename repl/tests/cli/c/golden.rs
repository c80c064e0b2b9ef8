//! The golden programs and the examples, as C. Each must write what `stackc run` writes, and end as that does.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, fs, thread};

use super::{cc, runner};
use crate::{Sandbox, repository};

/// Without `STACKC_CC`, one program in so many is tried, and all in the folder whose loops the writer treats specially.
const SAMPLE: usize = 12;
const ALWAYS: &str = "golden/loops";

/// What the loader refuses, C's linker does.
const UNLINKABLE: [&str; 2] = ["[missing-library]", "[missing-symbol]: the library"];

/// These give the C library a 64-bit `size_t` and expect its bytes to be little-endian.
const FOR_THIS_CPU: [&str; 2] = ["golden/c/libc.stk", "golden/c/slices.stk"];

fn programs(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            programs(&path, found);
        } else if path.extension().is_some_and(|it| it == "stk") && is_run(&path) {
            found.push(path);
        }
    }
}

fn directives(path: &Path, key: &str) -> Vec<String> {
    let text = String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
    text.lines().filter_map(|line| line.strip_prefix(key)).map(String::from).collect()
}

/// Whether it is a test of a program which the checker accepts.
fn is_run(path: &Path) -> bool {
    let commands = directives(path, "# command: ");
    let errors = fs::read(path.with_extension("err")).ok();
    let is_rejected =
        errors.as_ref().is_some_and(|text| text.starts_with(b"error")) && !path.parent().unwrap().ends_with("c");
    (errors.is_some() || path.with_extension("out").exists())
        && !is_rejected
        && (commands.is_empty()
            || commands.iter().any(|it| ["run", "ir", "asm", "explain"].iter().any(|name| it.starts_with(name))))
}

/// `None` if C cannot express it. Otherwise what differs, if anything does.
fn judge(sandbox: &Sandbox, program: &Path) -> Option<Result<(), String>> {
    let (folder, name) = (program.parent().unwrap().display(), program.file_name().unwrap().display());
    let input = Some(program.with_extension("in")).filter(|input| input.exists()).unwrap_or("/dev/null".into());
    let arguments = format!("{} <'{}'", directives(program, "# args: ").pop().unwrap_or_default(), input.display());
    let (cc, runner, out) = (cc(), runner(), sandbox.path("program").display().to_string());
    let wanted = sandbox.sh(&format!("cd '{folder}' && stackc run --message-format short '{name}' {arguments}"));
    if UNLINKABLE.iter().any(|code| wanted.err.contains(code)) {
        return None;
    }
    let got = sandbox.sh(&format!(
        "cd '{folder}' && stackc build --message-format short --emit c --main '{name}' -o '{out}' >/dev/null &&
         {cc} '{out}.c' -o '{out}' -lm && {runner} '{out}' {arguments}"
    ));
    let agrees = (wanted.status, &wanted.err) == (got.status, &got.err)
        && (wanted.out == got.out || wanted.err.contains("error["));
    let differing = || wanted.out.lines().zip(got.out.lines()).find(|(wanted, got)| wanted != got);
    Some(agrees.then_some(()).ok_or_else(|| {
        let errors: Vec<_> = got.err.lines().take(12).collect();
        let (status, wanted_errors) = ((wanted.status, got.status), &wanted.err);
        format!(
            "{}: statuses {status:?}, lines {:?}\n{wanted_errors}--\n{}\n",
            program.display(),
            differing(),
            errors.join("\n")
        )
    }))
}

#[test]
fn programs_do_as_they_do_in_run() {
    let mut all = Vec::new();
    ["golden", "examples"].iter().for_each(|folder| programs(&repository().join(folder), &mut all));
    all.retain(|path| runner().is_empty() || !FOR_THIS_CPU.iter().any(|name| path.ends_with(name)));
    all.sort();
    let step = if env::var_os("STACKC_CC").is_some() { 1 } else { SAMPLE };
    let (always, others): (Vec<_>, Vec<_>) = all.into_iter().partition(|it| it.starts_with(repository().join(ALWAYS)));
    assert_eq!(compare(&always), always.len());
    let sample: Vec<_> = others.into_iter().step_by(step).collect();
    assert!(compare(&sample) * step > 150, "most golden programs were left out");
}

/// These print digests of all operations on awkward values. They take seconds to compile.
#[test]
fn operations_do_as_they_do_in_run() {
    let names = if env::var_os("STACKC_CC").is_some() { &["vectors", "scalars", "texts"][..] } else { &["texts"] };
    let paths = names.iter().map(|name| repository().join(format!("repl/tests/cli/c/programs/{name}.stk")));
    for path in paths.clone() {
        Sandbox::new().sh(&format!("stackc check '{}'", path.display())).prints("");
    }
    assert_eq!(compare(&paths.collect::<Vec<_>>()), names.len());
}

/// Gives the number that C can express.
fn compare(programs: &[PathBuf]) -> usize {
    let (queue, verdicts) = (Mutex::new(programs.iter()), Mutex::new(Vec::new()));
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                let sandbox = Sandbox::new();
                for program in std::iter::from_fn(|| queue.lock().unwrap().next()) {
                    let verdict = judge(&sandbox, program);
                    verdicts.lock().unwrap().extend(verdict);
                }
            });
        }
    });
    let verdicts = verdicts.into_inner().unwrap();
    println!("{} programs were compared", verdicts.len());
    let failures: Vec<_> = verdicts.iter().cloned().filter_map(Result::err).collect();
    assert!(failures.is_empty(), "{} differ:\n{}", failures.len(), failures.join("\n"));
    verdicts.len()
}
