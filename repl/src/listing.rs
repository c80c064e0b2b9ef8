//! Machine code as text, with the source beside it.

use std::io::{self, Write};

use clap::{Args, ValueEnum};
use stackc_jit::machine::{Cpu, Line, Listing};
use stackc_lang::diagnostic::printable;
use stackc_lang::ir::{SiteId, Sites};
use stackc_lang::source::{SourceMap, Span, own_line};

use crate::style::{Palette, Role};

/// The CPU that a listing is made for. It need not be this one, since nothing is run.
#[derive(Args)]
pub struct Target {
    /// The instructions that the code may use
    #[arg(long, value_name = "LEVEL", default_value = "native")]
    cpu: Level,
}

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    /// All that this CPU has
    Native,
    /// Only those of every x86-64 CPU
    Baseline,
    /// Also BMI1, BMI2, LZCNT, POPCNT and AVX, whatever this CPU has
    Modern,
}

impl Target {
    pub fn cpu(&self) -> Cpu {
        match self.cpu {
            Level::Native => Cpu::detect(),
            Level::Baseline => Cpu::BASELINE,
            Level::Modern => Cpu::MODERN,
        }
    }
}

const MAX_SOURCE_WIDTH: usize = 100;

/// Writes each function, with a source line as a comment above the instructions that come from it.
pub fn write_assembly(
    output: &mut dyn Write,
    listings: &[Listing],
    sites: &Sites,
    sources: &SourceMap,
    palette: Palette,
) -> io::Result<()> {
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
            if let Some(span) = site.map(|site| own_span(sites, site))
                && let Some(source) = sources.get(span.file)
                && let number = source.line_number(span.start)
                && shown.replace((span.file, number)) != Some((span.file, number))
            {
                let name = printable(source.name(), MAX_SOURCE_WIDTH);
                let code = crate::style::source_line(source.line(number).trim(), MAX_SOURCE_WIDTH);
                writeln!(output, "    {}", palette.paint(Role::Faint, format_args!("; {name}:{number}: {code}")))?;
            }
            writeln!(output, "    {}", printable(text, 2 * MAX_SOURCE_WIDTH))?;
        }
    }
    Ok(())
}

/// The innermost place of a site that lies in the source where its expansions start, and so not inside a module.
pub fn own_span(sites: &Sites, site: SiteId) -> Span {
    own_line(&sites.trace(site)).unwrap_or(sites[site].span)
}
