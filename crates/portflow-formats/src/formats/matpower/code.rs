//! Finding a case's matrices, and the code that would change them.

use portflow_number::Amount;

use super::matlab::{Statement, Tokens};
use super::{Case, arithmetic, physics};
use crate::error::{Fault, Parsed};
use crate::number::amount_at;
use crate::words::quoted;

/// The names that MATPOWER's code gives to the columns of a matrix.
fn column_names(matrix: &str) -> &'static str {
    match matrix {
        "bus" => "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
        "gen" => {
            "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"
        }
        "branch" => {
            "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX"
        }
        _ => {
            "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1"
        }
    }
}

impl<'a> Case<'a, '_, '_> {
    pub(super) fn columns_in_use(&self, matrix: &str) -> Vec<usize> {
        match (matrix, self.draft.options.supplies) {
            ("bus", false) => vec![0],
            ("bus", true) => vec![0, 2],
            ("gen", true) => vec![0, 7, 8, 9],
            ("branch", _) => vec![0, 1, self.rating, 10],
            ("dcline", _) => vec![0, 1, 2, 9, 10],
            _ => Vec::new(),
        }
    }

    /// Keeps a matrix that is written out, and refuses code that could change a column in use.
    pub(super) fn take(&mut self, statement: Statement<'a>) -> Parsed {
        match statement.target.first() {
            Some(&("if" | "for" | "while" | "try" | "switch")) => self.depth += 1,
            Some(&"end") => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        let Statement { target, value: Some(value), is_literal } = statement else { return Ok(()) };
        let is_comparison = value.clone().next() == Some("=")
            || target.last().is_some_and(|it| it.ends_with(['<', '>', '~', '!']));
        if is_comparison || target.first() == Some(&"function") {
            return Ok(());
        }
        let is_ours = |word: &&str| *word == "mpc" || word.starts_with("mpc.");
        let start = match target.first() {
            Some(&("[" | "if" | "else" | "elseif" | "for" | "while" | "try")) => {
                target.iter().rposition(is_ours)
            }
            _ => Some(0),
        };
        let Some([variable, indices @ ..]) = start.and_then(|start| target.get(start..)) else {
            return Ok(());
        };
        let name = variable.split_once('.').map_or(*variable, |(_, field)| field);
        if is_literal && indices.is_empty() && !self.matrices.contains_key(name) {
            self.matrices.insert(name, value);
            return Ok(());
        }
        if indices.is_empty() && !is_literal {
            let number = self
                .plain_code(&value)
                .and_then(|code| arithmetic::evaluate(&code, &|it| self.scalar(it)));
            self.scalars.remove(name);
            self.scalars.extend(number.map(|number| (name, number)));
        }
        if self.scale(name, &target, &value).is_some() {
            return Ok(());
        }
        let refusal = || {
            let cause = format!(
                "this code changes {} where portflow reads it, and code is not run: load the case in MATPOWER and write it with savecase",
                quoted(variable)
            );
            Fault::at(*variable, cause)
        };
        if name == "dclinecost" || (name == "gencost" && self.draft.options.supplies) {
            self.draft.read_cost::<()>(|| Err(refusal()));
        }
        let changed = indexed_columns(name, indices);
        for &(column, quantity) in
            physics::columns(name).iter().filter(|_| self.matrices.contains_key(name))
        {
            if changed.as_ref().is_none_or(|changed| changed.contains(&column)) {
                self.draft.read_quantity::<()>(quantity, || Err(refusal()));
            }
        }
        let mut in_use = self.columns_in_use(name);
        if name == "bus" {
            // A bus's type matters only if it is made isolated.
            let isolates = matches!(value.clone().next(), Some("4" | "NONE"));
            in_use.extend(
                isolates.then_some(1).into_iter().chain(self.draft.options.supplies.then_some(4)),
            );
        }
        let is_harmless = match changed {
            _ if *variable == "mpc" => self.matrices.is_empty(),
            Some(columns) if !is_literal || value.clone().nth(1) != Some("]") => {
                !columns.iter().any(|column| in_use.contains(column))
            }
            _ => in_use.is_empty(),
        };
        if is_harmless { Ok(()) } else { Err(refusal()) }
    }

    /// A value's text without spaces, if it is short and is run exactly once.
    fn plain_code(&self, value: &Tokens) -> Option<String> {
        const MOST_TOKENS: usize = 100;
        let tokens = value.clone().take_while(|&token| !matches!(token, ";" | "\n"));
        let tokens: Vec<_> = tokens.take(MOST_TOKENS).collect();
        (self.depth == 0 && tokens.len() < MOST_TOKENS).then(|| tokens.concat())
    }

    /// A variable, or the first bus's voltage, from which feeders work out their base impedance.
    fn scalar(&self, name: &str) -> Option<Amount> {
        if !matches!(name, "mpc.bus(1,BASE_KV)" | "mpc.bus(1,10)") {
            return self.scalars.get(name.strip_prefix("mpc.").unwrap_or(name)).cloned();
        }
        let mut voltage = None;
        _ = self.matrices.get("bus")?.clone().rows(|row| {
            voltage = row.get(9).and_then(|cell| amount_at(cell).ok());
            Err(Fault::whole("the look ahead is over"))
        });
        voltage
    }

    /// Follows code that multiplies or divides whole columns of amounts by a positive number.
    fn scale(&mut self, matrix: &'a str, target: &[&str], value: &Tokens) -> Option<()> {
        let [_, indices @ ..] = target else { return None };
        let amounts: &[usize] = match matrix {
            "bus" => &[2, 3, 4, 5],
            "gen" => &[1, 2, 3, 4, 8, 9],
            "branch" => &[2, 3, 4, 5, 6, 7],
            _ => return None,
        };
        let columns = indexed_columns(matrix, indices)
            .filter(|it| it.iter().all(|it| amounts.contains(it)))?;
        let code = self.plain_code(value).filter(|_| indices.starts_with(&["(", ":", ","]))?;
        let tail = code.strip_prefix(&target.concat())?;
        let factor = arithmetic::factor(tail, &|it| self.scalar(it)).filter(Amount::is_positive)?;
        for column in columns {
            let product = self.factors.entry((matrix, column)).or_insert(1.into());
            *product = arithmetic::bounded(product.checked_mul(&factor))?;
        }
        Some(())
    }
}

/// The columns that `(rows, columns)` selects, if they are plainly named or numbered.
fn indexed_columns(matrix: &str, indices: &[&str]) -> Option<Vec<usize>> {
    let ["(", indices @ .., ")"] = indices else { return None };
    let mut depth = 0;
    let comma = indices.iter().position(|&token| {
        depth += i64::from(matches!(token, "(" | "[")) - i64::from(matches!(token, ")" | "]"));
        depth == 0 && token == ","
    })?;
    let column = |word: &str| {
        let name = word.rsplit('.').next().unwrap_or(word);
        let named = column_names(matrix).split(' ').position(|other| other == name);
        named.or_else(|| usize::from(word.parse::<u8>().ok()?).checked_sub(1))
    };
    let mut columns = Vec::new();
    for word in indices[comma..].iter().filter(|token| !matches!(**token, "[" | "]" | ",")) {
        let (first, last) = word.split_once(':').unwrap_or((word, word));
        columns.extend(column(first)?..=column(last)?);
    }
    Some(columns)
}
