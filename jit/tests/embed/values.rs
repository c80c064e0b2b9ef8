use std::fmt::Debug;

use stackc_jit::{Compiler, Scalar};

use crate::{f, printing, program};

/// Through an export, a host function, a lent slice and a result, and as a constant.
fn crosses<T: Scalar + PartialEq + Debug>(schema: &str, values: &[T]) {
    let source = format!(
        r#"{{x: {schema};}} {schema} {{}} "echo" importFunction
        {{x: {schema};}} {schema} {{}} [] "plain" exportFunction
        {{x: {schema};}} {schema} {{}} [echo] "echoed" exportFunction
        {{x: {schema}; i: Int32;}} Cond {{}} [table swap at =] "equal" exportFunction
        {{b: {schema} Buffer;}} {schema} Buffer {{}} [
            b:; c: b size {schema} buffer; 0 b size [i:; b i at c i put] for c
        ] "copy" exportFunction"#
    );
    let program = Compiler::new().constant("table", values).import("echo", |x: T| x).compile(source).unwrap();
    for (index, &value) in (0..).zip(values) {
        assert_eq!(program.export::<T, T>("plain").unwrap().call(value).unwrap(), value);
        assert_eq!(program.export::<T, T>("echoed").unwrap().call(value).unwrap(), value);
        assert!(program.export::<(T, i32), bool>("equal").unwrap().call((value, index)).unwrap());
    }
    assert_eq!(program.export::<&[T], Vec<T>>("copy").unwrap().call(values).unwrap(), values);
}

#[test]
fn every_scalar_crosses_at_its_edges() {
    macro_rules! wholes {
        ($($rust:ident $schema:literal)*) => {$(crosses($schema, &[$rust::MIN, !0, 0, 1, $rust::MAX / 3, $rust::MAX]);)*};
    }
    wholes!(i8 "Int8" i16 "Int16" i32 "Int32" i64 "Int64" i128 "Int128");
    wholes!(u8 "Nat8" u16 "Nat16" u32 "Nat32" u64 "Nat64" u128 "Nat128");
    crosses("Real32", &[f32::MIN, -1.5, f32::MIN_POSITIVE, f32::INFINITY]);
    crosses("Real64", &[f64::MIN, -1.5, f64::MIN_POSITIVE, f64::INFINITY]);
    crosses("Cond", &[true, false]);
}

#[test]
fn narrow_arguments_have_clean_upper_bits() {
    let body = "c:; Nat16 reinterpret Nat64 cast swap Nat8 reinterpret Nat64 cast c Nat32 reinterpret Nat64 cast";
    let program = program(&f("a: Int8; b: Int16; c: Int32;", "Nat64 Nat64 Nat64", body));
    let widen = program.export::<(i8, i16, i32), (u64, u64, u64)>("f").unwrap();
    assert_eq!(widen.call((-1, -1, -1)).unwrap(), (0xFFFF, 0xFF, 0xFFFF_FFFF));
}

#[test]
fn values_beyond_the_registers_keep_their_order() {
    type Many = (u8, i64, f32, u16, bool, u128, (f64, i128, i8), u64, i32, (), u32);
    let many: Many = (1, -2, 3.5, 4, true, 6 << 100 | 7, (8.25, -9 << 70, -10), 11, -12, (), 13);
    let schemas = "Nat8 Int64 Real32 Nat16 Cond Nat128 (Real64 Int128 Int8) Nat64 Int32 Nat32";
    let import = format!("{{all: ({schemas});}} (({schemas})) {{}} \"echo\" importFunction\n");
    for body in ["", "echo"] {
        let source = import.clone() + &f(&format!("all: ({schemas});"), &format!("({schemas})"), body);
        let program = Compiler::new().import("echo", |all: Many| all).compile(source).unwrap();
        assert_eq!(program.export::<Many, Many>("f").unwrap().call(many).unwrap(), many);
    }
}

#[test]
fn a_record_is_its_fields_in_order() {
    let program = program(&f("p: {x: Int32; y: Real64;};", "{y: Real64; x: Int32;}", "p:; {y: p.y; x: p.x;}"));
    assert_eq!(program.export::<(i32, f64), (f64, i32)>("f").unwrap().call((1, 2.5)).unwrap(), (2.5, 1));
}

#[test]
fn texts_cross_both_ways() {
    let program = program(&f("t: Text;", "Text Int32 Cond", r#"t:; t t size t "é" ="#));
    let describe = program.export::<&str, (String, i32, bool)>("f").unwrap();
    for text in ["", "é", "a\0b"] {
        assert_eq!(describe.call(text).unwrap(), (text.to_owned(), text.len() as i32, text == "é"));
    }
}

#[test]
fn a_result_that_is_not_utf8_is_a_fault() {
    let program = program(&f("", "Text", r#""\xFF""#));
    let error = program.export::<(), String>("f").unwrap().call(()).unwrap_err();
    assert!(error.message().contains("not UTF-8") && error.location().is_some(), "{error}");
}

#[test]
fn constants_are_known_and_the_last_wins() {
    let (compiler, printed) = printing();
    let compiler = compiler.constant("a", 1).constant("a", 3u8).constant("b", ("x", [1.5, 2.0], vec![true]));
    compiler.compile("a a * b printStack drop2").unwrap();
    assert_eq!(printed(), "9n8\n(\"x\" (1.5 2.0) (TRUE))\n");
}

#[test]
fn the_top_level_runs_once_and_main_does_not() {
    let (compiler, printed) = printing();
    let source = r#""top" printLine  n: 5 dynamic;  {} () {} [n printLine] "main" exportFunction"#;
    let program = compiler.compile(source).unwrap();
    assert_eq!(printed(), "top\n");
    for _ in 0..2 {
        program.export::<(), ()>("main").unwrap().call(()).unwrap();
        assert_eq!(printed(), "5\n");
    }
}

#[test]
fn the_last_export_of_a_name_is_offered() {
    let program = program(&(f("", "Int32", "1") + &f("", "Int32", "2")));
    assert!(program.exports().eq(["f"]));
    assert_eq!(program.export::<(), i32>("f").unwrap().call(()).unwrap(), 2);
}
