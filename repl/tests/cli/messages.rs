use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::Sandbox;

#[test]
fn colour_is_off_in_a_pipe_unless_it_is_asked_for() {
    let sandbox = Sandbox::new();
    let is_coloured = |call: &str| sandbox.sh(call).err.contains('\x1b');
    assert!(!is_coloured("stackc eval oops"));
    assert!(is_coloured("stackc --color always eval oops"));
    assert!(is_coloured("NO_COLOR=1 stackc eval --color=always oops"));
    assert!(is_coloured("stackc --color always nonsense"));
    assert!(!is_coloured("stackc --color always --message-format json eval oops"));
}

#[test]
fn short_and_json_name_the_users_own_line() {
    let sandbox = Sandbox::with("main.stk", "m: \"m.stk\" use;\n\t4 Nat8 buffer m.ninth print");
    sandbox.write("m.stk", "ninth: [9 at];");
    let short = sandbox.sh("stackc run --message-format short main.stk");
    assert_eq!(short.err, "main.stk:2:17: fault[index-range]: index out of range: index 9, size 4\n");

    let json: Value = serde_json::from_str(&sandbox.sh("stackc run --message-format json main.stk").err).unwrap();
    let place = |object: &Value| json!([object["file"], object["line"], object["column"], object["end_column"]]);
    assert_eq!(place(&json), json!(["main.stk", 2, 17, 23]));
    assert_eq!(place(&json["labels"][0]), json!(["m.stk", 1, 11, 13]));
    assert_eq!(place(&json["expansions"][0]), place(&json));
    assert_eq!(json!([json["level"], json["code"]]), json!(["fault", "index-range"]));

    let unreadable: Value = serde_json::from_str(&sandbox.sh("stackc --message-format=json check no.stk").err).unwrap();
    assert_eq!(unreadable["message"], "cannot read `no.stk`: No such file or directory");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let nasty = "\x1b[2J\x07\x7f\u{9b}\u{202e}\x0c\u{2028}";
    let name = "e\x1b.stk";
    for program in [format!("oops # {nasty}"), format!("\"{nasty}\" fail"), format!("\"{nasty}\" compileError")] {
        let sandbox = Sandbox::with(name, &program);
        for call in ["run", "run --message-format short", "run --message-format json", "explain", "asm", "ir"] {
            let ran = sandbox.sh(&format!("stackc {call} '{name}'"));
            let said = ran.out + &ran.err;
            assert!(
                !said.is_empty()
                    && !said.contains(|c| c > '\n' && c != '[' && c != '2' && c != 'J' && nasty.contains(c)),
                "{said:?}"
            );
        }
    }
    let json = Sandbox::with("a.stk", format!("\"{nasty}\" fail")).sh("stackc run --message-format json a.stk").err;
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap()["message"], nasty);
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let filler = "1 drop ".repeat(100_000);
    let ran = Sandbox::with("a.stk", format!("\n1n8 {filler}2n16 {filler}+ {filler}")).sh("stackc check a.stk");
    ran.fails(1, "a.stk:2:1400010 ]");
    assert!(ran.err.contains("1n8 1") && ran.err.contains(" 2n16 ") && ran.err.len() < 3000, "{}", ran.err);
}

#[test]
fn a_very_late_line_is_named_without_being_drawn() {
    let sandbox = Sandbox::with("a.stk", format!("1n8{}  2 +", "\n".repeat(40_000_000)));
    let ran = sandbox.sh("ulimit -v 1048576; stackc check a.stk");
    ran.fails(1, "\na.stk:40000001:5: the schemas differ\na.stk:1:1: this is Nat8\n");
    ran.fails(1, "\nhelp: write `2n8`");
}

#[test]
fn no_message_reaches_20_kb() {
    let long = "é".repeat(50_000);
    let chain: String = (1..300).map(|n| format!("w{n}: [w{}]; ", n - 1)).collect();
    let programs = [
        "again: [again]; again".into(),
        "[".repeat(1_000_000),
        format!("{long}: [{long}x]; {long}"),
        format!("\"{long}\" fail"),
        format!("w0: [1n8 1 +]; {chain} w299"),
        "1 dynamic 99 lshift drop\n".repeat(5_000) + "oops",
        "10000 [] unroll TRUE dynamic [drop] when".into(),
    ];
    for program in programs {
        let sandbox = Sandbox::with("a.stk", &program);
        for options in ["", "--color always"] {
            let ran = sandbox.sh(&format!("stackc run {options} a.stk"));
            assert!(ran.status % 2 == 1 && ran.err.contains("a.stk:") && ran.err.len() < 20_000, "{:.3000}", ran.err);
        }
    }
}

#[test]
fn equiv_escapes_the_names_of_functions() {
    let pair = r#"{} Int32 {} [1] "f\u{202e}" exportFunction {} Int32 {} [2] "g" exportFunction"#;
    let ran = Sandbox::new().feed("stackc equiv - 'f\u{202e}' g", pair);
    assert!(ran.out.contains(r"  f\u{202e}  1 (0x") && !ran.out.contains('\u{202e}'), "{ran:?}");
}
