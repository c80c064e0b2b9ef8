//! Machine code as text, with the source beside it.

use std::io::{self, Write};

use stackc_jit::machine::{Line, Listing};
use stackc_lang::diagnostic::printable;
use stackc_lang::ir::Sites;
use stackc_lang::source::{SourceMap, Span};

use crate::style::{self, Palette, Role};

const MAX_SOURCE_WIDTH: usize = 100;

/// Writes each function, with a source line as a comment above the instructions that come from it.
pub fn write_assembly(
    output: &mut dyn Write,
    listings: &[Listing],
    sites: &Sites,
    sources: &SourceMap,
    palette: Palette,
) -> io::Result<()> {
    // The innermost place in the source where the expansions start, and so not inside a module.
    let own_spans =
        super::inherit(sites, |span, caller: Option<Span>| caller.filter(|own| own.file != span.file).unwrap_or(span));
    for (index, listing) in listings.iter().enumerate() {
        let gap = if index == 0 { "" } else { "\n" };
        writeln!(output, "{gap}{}:", palette.paint(Role::Strong, printable(&listing.name, MAX_SOURCE_WIDTH)))?;
        let mut shown = None;
        for line in &listing.lines {
            let (text, site) = match line {
                Line::Label(label) => {
                    writeln!(output, "{}:", printable(label, MAX_SOURCE_WIDTH))?;
                    continue;
                }
                Line::Instruction { text, site } => (text, site),
            };
            if let Some(span) = site.map(|site| own_spans[site])
                && let Some(source) = sources.get(span.file)
                && let number = source.line_number(span.start)
                && shown.replace((span.file, number)) != Some((span.file, number))
            {
                let name = printable(source.name(), MAX_SOURCE_WIDTH);
                let code = style::source_line(source.line(number).trim(), MAX_SOURCE_WIDTH);
                writeln!(output, "    {}", palette.paint(Role::Faint, format_args!("; {name}:{number}: {code}")))?;
            }
            writeln!(output, "    {}", printable(text, 2 * MAX_SOURCE_WIDTH))?;
        }
    }
    Ok(())
}
