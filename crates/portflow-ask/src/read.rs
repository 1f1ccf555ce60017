//! Reading parts from files, as a question needs them.

use std::path::PathBuf;

use portflow::{Element, Network};
use portflow_formats::internal::is_saved;
use portflow_formats::{ReadOptions, Reading, edit_elements, read_network};
use portflow_saved::{Content, read_saved};
use tracing::debug_span;

use crate::error::{Asked, Stop, refuse};
use crate::steps::Snapshots;
use crate::{AskError, Asker, Facts, Held, Kind, Originals, Part};

/// What a network is read for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// A question about its ports.
    Ports,
    /// A question that supplies alone can raise.
    Supplies,
    /// A question that leaves ports and supplies out. The links of zones stay open.
    Links,
    /// Writing it again.
    Copy,
    /// Any of these, later.
    Any,
}

/// What is wanted of a network's costs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Costs {
    /// They are not read.
    Ignored,
    /// A fault leaves them all out, with a note.
    IfReadable,
    /// There must be some.
    Required,
    /// Any that there are must be readable. One part of a network may well have none.
    IfAny,
    /// They are read only if the user has named their field.
    IfNamed,
}

/// How files are to be read for a question.
#[derive(Debug, Clone, Copy)]
pub struct Needs {
    pub(crate) purpose: Purpose,
    pub(crate) costs: Costs,
    pub(crate) snapshots: bool,
    /// Whether the files' own snapshots are wanted as a series, with their stores.
    pub(crate) series: bool,
    /// Whether supplies are read without being asked for.
    pub(crate) supplies: bool,
    /// Whether the supplies' sizes are wanted, even if the network is to have none.
    pub(crate) sizes: bool,
    /// Whether keys will share out the value of each group.
    pub(crate) keys: bool,
    /// Whether the question obeys what ties those steps together.
    pub(crate) is_tied: bool,
    pub(crate) saved: Saved,
    /// Whether the arcs' attributes are wanted.
    pub(crate) attributes: bool,
}

/// What becomes of a saved typing or a contract.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Saved {
    Refused,
    /// It is refused with these words after its name.
    Explained(&'static str),
    Taken,
}

impl Needs {
    pub(crate) const PORTS: Self = Self::new(Purpose::Ports, Costs::Ignored);
    pub(crate) const LINKS: Self = Self::new(Purpose::Links, Costs::Ignored);

    /// Networks alone.
    pub const fn new(purpose: Purpose, costs: Costs) -> Self {
        Self {
            purpose,
            costs,
            snapshots: false,
            series: false,
            supplies: false,
            sizes: false,
            keys: false,
            is_tied: false,
            saved: Saved::Refused,
            attributes: false,
        }
    }

    /// Also saved typings and contracts.
    #[must_use]
    pub const fn or_saved(self) -> Self {
        Self { saved: Saved::Taken, ..self }
    }
}

/// How a user asked for files to be read.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Files {
    /// All but what the question decides.
    pub options: ReadOptions,
    /// The field that holds costs.
    pub cost: Option<String>,
    /// New bounds, each as `ARC=LOWER:UPPER`.
    pub set: Vec<String>,
    /// The arcs to close.
    pub without: Vec<String>,
}

impl Files {
    fn options_for(&self, needs: Needs) -> ReadOptions {
        let options = self.options.clone();
        let options = match needs.purpose {
            Purpose::Ports | Purpose::Supplies => options,
            Purpose::Links => options.open_zones(),
            Purpose::Copy | Purpose::Any => options.arc_attributes(),
        };
        let options = if needs.snapshots { options.all_snapshots() } else { options };
        let options = if needs.attributes { options.arc_attributes() } else { options };
        let options = if needs.supplies { options.supplies() } else { options };
        let options = if needs.keys { options.keyed_groups() } else { options };
        let options = if needs.series { options.series() } else { options };
        let options = if needs.is_tied { options.tied_series() } else { options };
        match needs.costs {
            Costs::Ignored => options,
            Costs::IfNamed if self.cost.is_none() => options,
            _ => self.cost.iter().fold(options.costs(), ReadOptions::cost),
        }
    }
}

impl Asker {
    /// Reads one part from each list of files. With several, a port is added where its node is, and an arc is changed
    /// where it is.
    ///
    /// # Errors
    /// If a file cannot be read, or does not hold what is needed.
    #[doc(hidden)]
    pub fn read(
        &self,
        parts: &[&[PathBuf]],
        how: &Files,
        needs: Needs,
    ) -> Result<Vec<Part>, AskError> {
        match parts {
            [files] => self.read_company(files, how, needs).map(|part| vec![part]),
            _ => self.read_parts(parts, how, needs),
        }
        .map_err(Stop::into_error)
    }

    /// One part, with any saved typings among its files [beside](Facts::beside) it.
    fn read_company(&self, files: &[PathBuf], how: &Files, needs: Needs) -> Asked<Part> {
        let is_about_flows = matches!(needs.purpose, Purpose::Ports | Purpose::Supplies);
        let needs =
            if is_about_flows && needs.saved == Saved::Refused { needs.or_saved() } else { needs };
        let may_have_company = files.len() > 1 && (is_about_flows || needs.purpose == Purpose::Any);
        let (mut saved, own): (Vec<_>, Vec<_>) = files
            .iter()
            .cloned()
            .partition(|file| may_have_company && is_saved(&self.front.source(file)));
        let own = if own.is_empty() && !saved.is_empty() { vec![saved.remove(0)] } else { own };
        let may_lack_costs = needs.costs == Costs::Required && !saved.is_empty();
        let own_needs = if may_lack_costs { Needs { costs: Costs::IfAny, ..needs } } else { needs };
        let mut part = self.read_parts(&[&own], how, own_needs)?.remove(0);
        for file in saved {
            let saved = self.read_parts(&[&[file]], &Files::default(), Needs::PORTS.or_saved())?;
            part.facts.beside.extend(saved);
        }
        Ok(part)
    }

    fn read_parts(&self, parts: &[&[PathBuf]], how: &Files, needs: Needs) -> Asked<Vec<Part>> {
        let (_span, options) = (debug_span!("read").entered(), how.options_for(needs));
        let options = if parts.len() > 1 { options.skip_absent_ports() } else { options };
        let mut series_fault = None;
        let read = |files: &&[PathBuf]| {
            // A fault in a series stops only the questions that are over it.
            let with_series = (needs.purpose == Purpose::Any)
                .then(|| self.content(files, &options.clone().series(), needs.saved));
            let note = |fault: Stop| series_fault = Some(fault.into_error().to_string());
            let saved = match with_series.transpose().map_err(note) {
                Ok(Some(saved)) => saved,
                _ => self.content(files, &options, needs.saved)?,
            };
            if let Content::Network(reading) = &saved.content {
                self.announce(reading, how, needs)?;
            }
            let (left_out, graded) = (saved.left_out, saved.graded.map(Into::into));
            Ok((saved.content, Facts { left_out, graded, ..Facts::default() }))
        };
        let (mut contents, facts): (Vec<_>, Vec<_>) =
            parts.iter().map(read).collect::<Asked<_>>()?;
        let mut edited = edit(&mut contents, how)?.into_iter();
        let part = |((content, mut facts), files): ((Content, Facts), &&[PathBuf])| {
            let name = files.first().map(|file| file.display().to_string()).unwrap_or_default();
            let (held, kind): (Held, _) = match content {
                Content::Network(reading) => {
                    facts = Facts::of(&reading, needs);
                    facts.is_cost_named = how.cost.is_some();
                    facts.edited = edited.next().unwrap_or_default();
                    facts.own_steps = Snapshots::of(&reading, series_fault.clone());
                    if needs.sizes && reading.network().supplies().len() == 0 {
                        let sources = files.iter().map(|file| self.front.source(file));
                        let again = read_network(sources, &options.clone().supplies());
                        facts.with_supplies = again.ok().map(|it| it.into_network().into());
                    }
                    if needs.purpose == Purpose::Any && !facts.zones.is_empty() {
                        let open = options.clone().open_zones();
                        let mut open = [self.content(files, &open, Saved::Refused)?.content];
                        edit(&mut open, how)?;
                        let [Content::Network(open)] = open else { unreachable!("it is refused") };
                        facts.open = Some(open.into_network().into());
                    }
                    (reading.into_network().into(), Kind::Network)
                }
                Content::Typing(typing) => (typing.into(), Kind::Typing),
                Content::Compact(typing) => (typing.into(), Kind::Typing),
                Content::Physical(typing) => (typing.into(), Kind::Typing),
                Content::Contract(contract) => (contract.into(), Kind::Contract),
                _ => return refuse(format_args!("{name} holds neither a network nor a typing")),
            };
            files.iter().for_each(|file| facts.originals.extend(&Originals::of(file, kind)));
            self.has_read(facts.originals.clone());
            Ok(Part { name, held, facts })
        };
        contents.into_iter().zip(facts).zip(parts).map(part).collect()
    }

    /// What some files hold, and what a saved typing remembers.
    fn content(
        &self,
        files: &[PathBuf],
        options: &ReadOptions,
        saved: Saved,
    ) -> Asked<portflow_saved::Saved> {
        let sources = files.iter().map(|file| self.front.source(file));
        if saved == Saved::Taken {
            return Ok(read_saved(sources, options, &self.solver)?);
        }
        let is_saved = |file: &&PathBuf| is_saved(&self.front.source(file));
        match (read_network(sources, options), saved) {
            (Err(_), Saved::Explained(why)) if let Some(file) = files.iter().find(is_saved) => {
                refuse(format_args!("{} {why}", file.display()))
            }
            (reading, _) => Ok(Content::Network(reading?).into()),
        }
    }

    fn announce(&self, reading: &Reading, how: &Files, needs: Needs) -> Asked<()> {
        self.note(reading.summary());
        reading.notes().iter().for_each(|note| self.note(note));
        reading.warnings().iter().for_each(|warning| self.warn(warning));
        if needs.purpose == Purpose::Copy && reading.zone_count() > 0 {
            self.warn(self.spelt(
                "the links of zones are written with no capacity, except those that leave an [in] or enter an [out]: \
                 give those flags now, since a zone cannot get a port later",
            ));
        }
        let costs = needs.costs;
        let is_faulty = costs == Costs::IfAny && reading.cost_fault().is_some();
        if costs == Costs::Required || is_faulty || (costs != Costs::Ignored && how.cost.is_some())
        {
            reading.require_costs()?;
        } else if costs == Costs::IfAny && reading.require_costs().is_err() {
            self.note("there is no cost field, so everything in this part is free");
        } else if let Some(fault) = reading.cost_fault() {
            self.note(format_args!("costs are left out: {fault}"));
        }
        Ok(())
    }

    /// Checks a part against what a question needs, which it may not have been read for.
    pub(crate) fn vet(&self, part: &Part, needs: Needs) -> Asked<()> {
        let (facts, Some(network)) = (&part.facts, part.network()) else { return Ok(()) };
        if let Some(saved) = facts.beside.first() {
            return refuse(format_args!(
                "this takes one network, and not {} beside it",
                saved.name
            ));
        }
        let needs_ports = match needs.purpose {
            Purpose::Ports => true,
            Purpose::Supplies => network.supplies().len() == 0,
            _ => false,
        };
        let hint = facts.port_hint.as_ref().filter(|_| needs_ports && network.ports().len() == 0);
        hint.inspect(|hint| self.warn(hint));
        let needs_costs = matches!(needs.costs, Costs::Required | Costs::IfAny);
        if needs_costs && !facts.are_costs_vetted && !network.has_costs() {
            let lack = || self.spelt("the network has no costs: give [cost] when it is made");
            return refuse(facts.cost_fault.clone().unwrap_or_else(lack));
        }
        Ok(())
    }
}

/// Applies `set` and `without` to the networks among some parts, and gives what they changed in each.
fn edit(contents: &mut [Content], how: &Files) -> Asked<Vec<Vec<Element>>> {
    let change = |networks: &mut [&mut Network]| {
        edit_elements(networks, &how.set, &how.without)
            .map_err(|it| it.spelled(how.options.speller()))
    };
    if let [Content::Network(reading)] = contents {
        return Ok(reading.edit(|network| change(&mut [network]))?);
    }
    let networks = contents.iter_mut().filter_map(|content| match content {
        Content::Network(reading) => Some(reading.network_mut()),
        _ => None,
    });
    let mut networks: Vec<_> = networks.collect();
    if networks.is_empty() { Ok(Vec::new()) } else { Ok(change(&mut networks)?) }
}

impl Facts {
    fn of(reading: &Reading, needs: Needs) -> Self {
        let has_ports_in_mind = !matches!(needs.purpose, Purpose::Links | Purpose::Copy);
        Self {
            zones: reading.zones().to_vec(),
            cost_fault: reading.require_costs().err().map(|fault| fault.to_string()),
            snapshots: reading.snapshots().into(),
            field_faults: crate::fields::faults(reading),
            flow_unit: reading.flow_unit().map(str::to_owned),
            domain: reading.domain(),
            port_hint: has_ports_in_mind.then(|| reading.port_hint()).flatten(),
            are_costs_vetted: matches!(needs.costs, Costs::Required | Costs::IfAny),
            ..Self::default()
        }
    }
}
