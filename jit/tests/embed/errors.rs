use pretty_assertions::assert_eq;
use stackc_jit::{Compiler, Error, ErrorKind, compile};

use crate::{blame, f, printing, program};

#[test]
fn every_fault_is_located_and_leaves_the_program_usable() {
    for (faulty, code, word) in [
        ("1 n 1 - / drop", "zero-divisor", "/"),
        ("b n 100 * at drop", "index-range", "at"),
        ("n argument drop", "argument-range", "argument"),
        ("b 101 write", "write-range", "write"),
        ("n neg Nat8 buffer drop", "buffer-size", "buffer"),
        ("n Nat8 buffer size b size + print", "out-of-memory", "buffer"),
        ("n 0 = assert", "assert", "assert"),
        ("\"no\" fail", "fail", "fail"),
    ] {
        let body = format!("n:; b: n 0 * 100 + Nat8 buffer;\nn 0 > [\n{faulty}] when b size");
        let source = f("n: Int32;", "Int32", &body);
        let program = Compiler::new().memory_limit(100).compile(&source).unwrap();
        let export = program.export::<i32, i32>("f").unwrap();
        for _ in 0..2 {
            let error = export.call(1).unwrap_err();
            assert_eq!((error.kind(), blame(&error, &source)), (ErrorKind::Fault, (code, word)));
            assert_eq!(export.call(0).unwrap(), 100);
        }
    }
}

#[test]
fn exit_is_a_value_and_output_before_it_is_kept() {
    let (compiler, printed) = printing();
    let program = compiler.compile(f("n: Int32;", "", "dup print exit")).unwrap();
    for status in [0, -1, 300] {
        assert_eq!(program.export::<i32, ()>("f").unwrap().call(status).unwrap_err().kind(), ErrorKind::Exit(status));
        assert_eq!(printed(), status.to_string());
    }
}

#[test]
fn a_top_level_buffer_survives_a_fault() {
    let program =
        program(&("b: 1 Int32 buffer;".to_owned() + &f("n: Int32;", "Int32", "b 0 at 1 + dup b 0 put swap /")));
    let export = program.export::<i32, i32>("f").unwrap();
    assert!(export.call(0).is_err() && export.call(0).is_err());
    assert_eq!(export.call(1).unwrap(), 3);
}

#[test]
fn the_users_own_line_comes_first() {
    let compiler = || Compiler::new().name("rule").module("m", "\ninverse: [1 swap /];");
    let fault = compiler().compile("m: \"m\" use;\n0 dynamic m.inverse drop").unwrap_err();
    let expected =
        "rule:2:12: division by zero: dividend 1, divisor 0\n  m:2:18: here\n  rule:2:12: expanded from here";
    assert_eq!(format!("{fault:#}"), expected);
    let rejection = compiler().compile("m: \"m\" use;\n\n1n8 m.inverse").unwrap_err();
    assert_eq!((rejection.kind(), rejection.code()), (ErrorKind::Rejected, "mismatched-operands"));
    assert_eq!(rejection.location().unwrap().to_string(), "rule:3:6");
    assert!(format!("{rejection:#}").contains("\n  m:2:18: ") && !rejection.to_string().contains('\n'));
}

#[test]
fn a_chain_of_more_than_six_expansions_is_shortened_in_the_middle() {
    for (depth, gap) in [(6, None), (7, Some("  and from 1 more"))] {
        let words: String = (1..depth).map(|level| format!("w{level}: [w{}];\n", level - 1)).collect();
        let fault = compile(format!("w0: [FALSE dynamic assert];\n{words}w{}", depth - 1)).unwrap_err();
        let text = format!("{fault:#}");
        assert_eq!(text.matches(": expanded from here").count(), 6, "{text}");
        assert_eq!(text.lines().nth(5).filter(|line| line.ends_with("more")), gap, "{text}");
    }
}

#[test]
fn a_wrong_signature_shows_both_and_the_way_out() {
    let program = program(&f("a: Nat8 Buffer; b: Real32 Buffer; t: Text;", "Cond", "drop nip b:; 1.0r32 b 0 put TRUE"));
    let error = program.export::<i64, (String, Vec<u8>)>("f").unwrap_err();
    assert_eq!((error.kind(), error.code()), (ErrorKind::Usage, "export-signature"));
    let both = "`f` is (Nat8 Buffer Real32 Buffer Text -- Cond), but the host asks for (Int64 -- Text Nat8 Buffer)";
    assert_eq!(error.message(), both);
    assert!(format!("{error:#}").ends_with("help: look it up with `export::<(&[u8], &mut [f32], &str), bool>`"));
    program.export::<(&[u8], &mut [f32], &str), bool>("f").unwrap();
    program.export::<(&[u8], &mut [f32], &str), u8>("f").unwrap_err();
    program.export::<(&[u8], &mut [f32], &[u8]), bool>("f").unwrap_err();
}

#[test]
fn only_exports_can_be_looked_up() {
    let program = program(r#"{} () {} [] "private" function {} () {} [] "checksum" exportFunction"#);
    let error = |name| format!("{:#}", program.export::<(), ()>(name).unwrap_err());
    assert_eq!(error("chekcsum"), "the program exports no function `chekcsum`\n  help: did you mean `checksum`?");
    assert!(error("private").contains("only `exportFunction`") && error("top level").contains("exports no"));
}

#[test]
fn a_constant_needs_a_name_and_keeps_to_the_limits() {
    let half = "x".repeat(32 << 20);
    let error = Compiler::new().constant("texts", (&half, [&half], "!")).compile("").unwrap_err();
    assert_eq!(error.message(), "the constant `texts` is too large: lend it to each call as a slice");
    for name in ["", "1st", "a b", "a.b", "["] {
        assert_eq!(Compiler::new().constant(name, 1).compile("").unwrap_err().code(), "bad-constant", "{name}");
    }
}

#[test]
fn control_characters_are_escaped_for_display() {
    let error = Compiler::new().name("a\u{7}").compile(r#""\x1B[2J\n" fail"#).unwrap_err();
    assert_eq!((error.message(), &*error.to_string()), ("\x1B[2J\n", r"a\u{7}:1:13: \u{1b}[2J\n"));
}

#[test]
fn a_source_is_read_as_a_file_is() {
    let utf16: Vec<u8> = "\u{feff}# é\r\n  oops".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(compile(utf16).unwrap_err().location().unwrap().to_string(), "<source>:2:3");
}

#[test]
fn an_error_is_small_and_goes_anywhere() {
    let boxed: Box<dyn std::error::Error + Send + Sync> = compile("+").unwrap_err().into();
    assert!(boxed.is::<Error>());
    assert_eq!(size_of::<Result<(), Error>>(), size_of::<usize>());
}
