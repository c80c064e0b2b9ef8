//! Variations on an idiom. A rule that asks too little is right on its idiom, and wrong beside it.

use stackc_lang::scalar::{Scalar, ScalarSchema};

use super::{Generator, Name, templates};

impl Generator {
    /// The template of an expression on Wholes, as it is or changed a little.
    pub(super) fn vary(&mut self, template: &str) -> String {
        let mut tokens: Vec<&str> = template.split_ascii_whitespace().collect();
        if self.percent(25) {
            self.slip(&mut tokens);
        }
        if self.percent(self.style.interruptions) { self.interrupt(&tokens) } else { tokens.join(" ") }
    }

    fn slip(&mut self, tokens: &mut [&str]) {
        let slips = tokens.iter().enumerate().filter_map(|(index, token)| Some((index, templates::slips(token)?)));
        if let Some((index, choices)) = self.rng.choice(slips.collect::<Vec<_>>()) {
            tokens[index] = self.pick(choices);
        }
    }

    /// Tests the inputs part of the way through. The rules for the rest then know more about the first part's
    /// operands than the rules that shaped it did.
    fn interrupt(&mut self, tokens: &[&str]) -> String {
        let mut depth = 0;
        let mut is_outside_blocks = |token: &str| {
            let before = depth;
            depth += i32::from(token == "[") - i32::from(token == "]");
            before == 0
        };
        let places: Vec<usize> = (0..tokens.len()).filter(|&place| is_outside_blocks(tokens[place])).collect();
        let place = if self.rng.bool() { places[places.len() - 1] } else { self.pick(&places) };
        let (first, rest) = (tokens[..place].join(" "), tokens[place..].join(" "));
        format!("[ $pins {first} $lesson [ {rest} ] [ {rest} ] if ] call")
    }

    /// Defines a name for an input that is often an awkward count, or the complement of the one before.
    pub(super) fn pin(&mut self, schema: ScalarSchema, previous: Option<Scalar>) -> (Name, Scalar) {
        let (name, width) = (self.fresh_name(), u128::from(schema.width()));
        let value = match (self.rng.u32(..3), previous) {
            (0, Some(previous)) => Scalar::new(schema, width.wrapping_sub(previous.bits())),
            (0 | 1, _) => Scalar::new(schema, self.pick(&[0, 0, 1, width - 1, width, width])),
            _ => self.scalar(schema),
        };
        self.literal(value);
        self.emit(format_args!("input {name}:;"));
        (name, value)
    }

    /// A test that is true, and that says much about these names. The first, which most idioms shift or mask, is
    /// often left out, since little is left to go wrong if it is known.
    pub(super) fn lesson(&mut self, pins: &[(Name, Scalar)]) {
        self.emit("TRUE");
        let comparisons = self.pick(&[&["="][..], &["=", "<=", ">="]]);
        for &(name, value) in &pins[self.pick(&[0, 1, 1, 2])..] {
            self.emit(name);
            self.literal(value);
            let comparison = self.pick(comparisons);
            self.emit(format_args!("{comparison} and"));
        }
    }
}
