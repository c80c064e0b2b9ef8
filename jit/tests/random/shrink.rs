//! Makes a failing program small.

use stackc_lang::ir::Type;
use stackc_lang::scalar::Scalar;

use crate::program::{Program, Role};

/// Replaces parts by shorter ones for as long as the program still `fails`. A replacement may leave a name undefined;
/// such a program is rejected, which does not count as failing in the same way.
pub fn shrink(mut program: Program, mut fails: impl FnMut(&str) -> bool) -> Program {
    loop {
        let length = program.text.len();
        let mut part = 0;
        while part < program.parts.len() {
            let smaller =
                replacements(&program, part).map(|with| program.replace(part, &with)).find(|p| fails(&p.text));
            match smaller {
                Some(smaller) => program = smaller,
                None => part += 1,
            }
        }
        if program.text.len() == length {
            return program;
        }
    }
}

/// How many of the parts inside a part are tried in its place.
const HOISTS: usize = 6;

fn replacements(program: &Program, part: usize) -> impl Iterator<Item = Program> {
    let (role, length) = (program.parts[part].role, program.parts[part].range.len());
    let plain = match role {
        Role::Statements => vec![String::new()],
        Role::Expression(Type::Text) => vec!["\"\" ".into()],
        Role::Expression(Type::Buffer(element)) => vec![format!("8 {element} buffer ")],
        Role::Expression(Type::Scalar(schema)) => {
            let [zero, one] = [0, 1].map(|bits| Scalar::new(schema, bits).literal());
            vec![format!("{zero} "), format!("{one} "), format!("{zero} input "), format!("{one} input ")]
        }
    };
    let hoisted = program.inside(part).filter(move |&inner| program.parts[inner].role == role).take(HOISTS);
    let plain = plain.into_iter().map(|text| Program { text, parts: Vec::new() });
    plain.chain(hoisted.map(|inner| program.extract(inner))).filter(move |with| with.text.len() < length)
}
