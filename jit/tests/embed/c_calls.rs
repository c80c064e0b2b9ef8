//! Calls into libraries that the system's C compiler builds.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use fastrand::Rng;
use pretty_assertions::assert_eq;
use stackc_jit::{Error, ErrorKind, Program};
use tempfile::TempDir;

use crate::{blame, f, printing};

struct Library(TempDir);

impl Library {
    fn build(code: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let headers = "#include <stdbool.h>\n#include <stdint.h>\n#include <stdio.h>\n#include <string.h>\n";
        fs::write(folder.path().join("test.c"), headers.to_owned() + code).unwrap();
        let arguments = ["-O1", "-shared", "-fPIC", "test.c", "-o", "test.so"];
        let status = Command::new("cc").args(arguments).current_dir(&folder).status();
        assert!(status.expect("these tests need a C compiler called `cc`").success());
        Self(folder)
    }

    /// Compiles a program in which `c` names the options that import from this library, and gives what it printed.
    fn load(&self, source: &str) -> Result<(Program, String), Error> {
        let (compiler, printed) = printing();
        let compiler = compiler.constant("path", self.0.path().join("test.so").to_str().unwrap());
        // SAFETY: each test declares its functions as the calling convention sees them.
        let program = unsafe { compiler.allow_libraries() }.compile(format!("c: {{library: path;}}; {source}"))?;
        Ok((program, printed()))
    }
}

/// A schema, its type in C, and a random value as a literal of stk and as `print` shows it.
fn scalar(rng: &mut Rng, reals: u8) -> (String, String, String, String) {
    if rng.u8(..100) < reals {
        let ((width, c), value) = (rng.choice([(32, "float"), (64, "double")]).unwrap(), f64::from(rng.i16(..)) + 0.5);
        return (format!("Real{width}"), c.to_owned(), format!("{value}r{width}"), value.to_string());
    }
    let width = 8 << rng.u8(..4);
    let (schema, c, suffix, value) = match rng.u8(..9) {
        0 => {
            let value = rng.choice(["TRUE", "FALSE"]).unwrap();
            return ("Cond".to_owned(), "bool".to_owned(), value.to_owned(), value.to_owned());
        }
        1..5 => ("Int", "int", 'i', (rng.i64(..) >> (64 - width)).to_string()),
        _ => ("Nat", "uint", 'n', (rng.u64(..) >> (64 - width)).to_string()),
    };
    (format!("{schema}{width}"), format!("{c}{width}_t"), format!("{value}{suffix}{width}"), value)
}

#[test]
fn random_signatures_arrive_as_c_expects() {
    let (mut rng, mut c, mut stk, mut expected) = (Rng::with_seed(1), String::new(), String::new(), String::new());
    for n in 0..120 {
        // Each function writes its arguments into a buffer, and returns one of them.
        let reals = rng.choice([0, 30, 60, 100]).unwrap();
        let arguments: Vec<_> = (0..1 + n % 30).map(|_| scalar(&mut rng, reals)).collect();
        let (mut parameters, mut inputs, mut body, mut literals) = <(String, String, String, String)>::default();
        for (i, (schema, ty, literal, shown)) in arguments.iter().enumerate() {
            let (format, value) = match &schema[..3] {
                "Rea" => ("%.1f", format!("a{i}")),
                "Int" => ("%lld", format!("(long long)a{i}")),
                "Nat" => ("%llu", format!("(unsigned long long)a{i}")),
                _ => ("%s", format!("a{i} ? \"TRUE\" : \"FALSE\"")),
            };
            write!(parameters, "{ty} a{i}, ").unwrap();
            write!(inputs, "a{i}: {schema}; ").unwrap();
            write!(body, "out += sprintf(out, \"{format} \", {value}); ").unwrap();
            write!(literals, "{literal} {}", if rng.bool() { "dynamic " } else { "" }).unwrap();
            write!(expected, "{shown} ").unwrap();
        }
        let chosen = rng.usize(..arguments.len());
        let (schema, ty, _, shown) = &arguments[chosen];
        writeln!(c, "{ty} f{n}({parameters}char *out) {{ {body}return a{chosen}; }}").unwrap();
        writeln!(stk, "{{{inputs}out: Nat8 Buffer;}} {schema} c \"f{n}\" importFunction").unwrap();
        writeln!(stk, "{literals}out f{n} out out length write printLine").unwrap();
        writeln!(expected, "{shown}").unwrap();
    }
    let library = Library::build(&(c + "int length(char *text) { return strlen(text); }"));
    let prelude = r#"out: 1000 Nat8 buffer; {b: Nat8 Buffer;} Int32 c "length" importFunction "#;
    assert_eq!(library.load(&(prelude.to_owned() + &stk)).unwrap().1, expected);
}

#[test]
fn narrow_arguments_are_extended_and_narrow_results_are_cut() {
    let library =
        Library::build("int32_t whole(int32_t x) { return x; } uint64_t junk(void) { return 0xABCDEF0123458000; }");
    let mut source = String::new();
    for (schema, value) in
        [("Int8", "-1i8"), ("Nat8", "255n8"), ("Int16", "-2i16"), ("Nat16", "65535n16"), ("Cond", "TRUE")]
    {
        write!(source, r#"{{x: {schema};}} Int32 c "whole" importFunction {value} whole print " " print "#).unwrap();
        write!(source, r#"{{}} {schema} c "junk" importFunction junk Int64 cast printLine "#).unwrap();
    }
    assert_eq!(library.load(&source).unwrap().1, "-1 0\n255 0\n-2 -32768\n65535 32768\n1 0\n");
}

#[test]
fn the_stack_is_aligned_whatever_lies_on_it() {
    let library = Library::build("int misalignment() { return (uintptr_t)__builtin_frame_address(0) % 16; }");
    for count in 0..10 {
        let import = format!(r#"{{all: ({count} [] unroll);}} Int32 c "misalignment" importFunction "#);
        let source =
            import + &f("n: Int32;", "", &format!("dup 0 > [1 - f] [drop] if ({count} [] unroll) misalignment print"));
        assert_eq!(library.load(&(source + "9 f")).unwrap().1, "0".repeat(10));
    }
}

#[test]
fn buffers_are_pointers_to_their_elements() {
    let library = Library::build(
        "void scale(double *reals, const int16_t *by, int n) { while (n--) reals[n] *= by[n]; }
        int aligned(__int128 *wide) { wide[1] = -wide[0]; return (uintptr_t)wide % 16 == 0; }",
    );
    let source = r#"{reals: Real64 Buffer; by: Int16 Buffer; n: Int32;} () c "scale" importFunction
        {wide: Int128 Buffer;} Int32 c "aligned" importFunction
        wide: 2 Int128 buffer; 5i128 wide 0 put wide 1 at print wide aligned print wide 1 at print "#;
    let source = source.to_owned() + &f("a: Real64 Buffer; b: Int16 Buffer;", "", "dup size scale");
    let (program, printed) = library.load(&source).unwrap();
    assert_eq!(printed, "01-5");
    let mut reals = [1.5, 2.0];
    program.export::<(&mut [f64], &mut [i16]), ()>("f").unwrap().call((&mut reals, &mut [2, -3])).unwrap();
    assert_eq!(reals, [3.0, -6.0]);
    let refusal = program.export::<(&mut [f64], &[i16]), ()>("f").unwrap_err();
    assert_eq!(blame(&refusal, &source), ("read-only", "scale"));
}

#[test]
fn texts_end_in_nul_even_if_lent() {
    let library = Library::build("char *after(char *a, char *b) { return strstr(a, b); }");
    let import = r#"{a: Text; b: Text;} Text c "after" importFunction  "needle" "ed" after print "#;
    let (program, printed) = library.load(&(import.to_owned() + &f("a: Text; b: Text;", "Text", "after"))).unwrap();
    assert_eq!(printed, "edle");
    let after = program.export::<(&str, &str), String>("f").unwrap();
    assert_eq!(after.call((&"haystack"[..6], &"stop"[..2])).unwrap(), "sta");
    assert_eq!(after.call(("haystack", "pin")).unwrap(), "");
    assert_eq!(after.call(("", "")).unwrap(), "");
}

#[test]
fn a_library_that_lacks_what_it_needs_is_an_error_and_no_crash() {
    let library = Library::build("int absent(void); int needy(void) { return absent(); }");
    let error = library.load(r#"{} Int32 c "needy" importFunction needy print"#).unwrap_err();
    assert_eq!((error.kind(), error.code()), (ErrorKind::Load, "missing-library"));
    assert!(error.message().ends_with("undefined symbol: absent"), "{error}");
}
