//! Which ports bind to which.
//!
//! Every port of every member has a *slot*, numbered in order. A port's *variable* is its slot, or that of its partner
//! if that is lower.

use foldhash::{HashMap, HashMapExt, HashSet};
use portflow_engine::mimic::Mimic;
use portflow_typing::{Direction, PortLabel, PortSet};

use super::{Assembly, AssemblyError, Member, Part};
use crate::CompactTyping;

#[derive(Debug)]
struct Slot {
    member: u32,
    /// Where the port's name ends in `Ports::names`.
    name_end: usize,
    direction: Direction,
}

/// The ports of all the members, under their full names.
#[derive(Debug)]
struct Ports {
    /// The name and the first slot of each member.
    members: Vec<(String, u32)>,
    slots: Vec<Slot>,
    names: String,
}

impl Ports {
    fn new(members: &[Member<'_>]) -> Self {
        let (mut firsts, mut slots, mut names) = (Vec::new(), Vec::new(), String::new());
        for (member, index) in members.iter().zip(0..) {
            firsts.push((member.name.clone(), slots.len() as u32));
            for port in Part::labels(member.part()).iter() {
                if member.is_labelled {
                    names.extend([&member.name, "."]);
                }
                names.push_str(port.name());
                slots.push(Slot {
                    member: index,
                    name_end: names.len(),
                    direction: port.direction(),
                });
            }
        }
        Self { members: firsts, slots, names }
    }

    fn name(&self, slot: usize) -> &str {
        let start = slot.checked_sub(1).map_or(0, |before| self.slots[before].name_end);
        &self.names[start..self.slots[slot].name_end]
    }

    fn owner(&self, slot: usize) -> &str {
        &self.members[self.slots[slot].member as usize].0
    }

    fn label(&self, slot: usize) -> PortLabel {
        PortLabel::new(self.name(slot), self.slots[slot].direction)
    }

    /// The error for a name that no port has.
    fn unknown(&self, name: &str) -> AssemblyError {
        let mut seen = HashSet::default();
        let slots = (0..self.slots.len()).filter(|&slot| seen.insert(self.name(slot)));
        let labels: Vec<PortLabel> = slots.map(|slot| self.label(slot)).collect();
        PortSet::named(&labels, [name]).expect_err("no port has the name").into()
    }

    fn check_directions(&self, [first, second]: [usize; 2]) -> Result<(), AssemblyError> {
        let direction = self.slots[first].direction;
        if direction == self.slots[second].direction && direction != Direction::Both {
            let [first, second] = [first, second]
                .map(|slot| format!("`{}` of `{}`", self.name(slot), self.owner(slot)));
            return Err(AssemblyError::SameDirection { first, second, direction });
        }
        Ok(())
    }

    /// For each slot, the slot that it binds to, or itself if it is open.
    fn partners(&self, bindings: &[[String; 2]]) -> Result<Vec<u32>, AssemblyError> {
        let mut partners: Vec<u32> = (0..self.slots.len() as u32).collect();
        let mut first_of = HashMap::with_capacity(self.slots.len());
        for slot in 0..self.slots.len() {
            let first = *first_of.entry(self.name(slot)).or_insert(slot);
            let second = partners[first] as usize;
            if second != first {
                let parts = [first, second, slot].map(|slot| self.owner(slot).to_owned()).into();
                return Err(AssemblyError::NameInThreeParts {
                    port: self.name(slot).into(),
                    parts,
                });
            }
            partners.swap(first, slot);
        }
        let pairs = partners.iter().enumerate().map(|(slot, &partner)| [slot, partner as usize]);
        pairs.filter(|pair| pair[0] < pair[1]).try_for_each(|pair| self.check_directions(pair))?;
        for names in bindings {
            let find = |name: &str| first_of.get(name).copied().ok_or_else(|| self.unknown(name));
            let pair = [find(&names[0])?, find(&names[1])?];
            let bound = pair.into_iter().find(|&slot| partners[slot] as usize != slot);
            match (bound, pair[0] == pair[1]) {
                // Ports of one name are bound already.
                (Some(_), true) => {}
                (None, false) => {
                    self.check_directions(pair)?;
                    partners.swap(pair[0], pair[1]);
                }
                _ => {
                    return Err(AssemblyError::BoundTwice {
                        port: self.name(bound.unwrap_or(pair[0])).into(),
                    });
                }
            }
        }
        Ok(partners)
    }
}

/// The ports of an assembly, with its bindings checked.
#[derive(Debug)]
pub(super) struct Wiring {
    ports: Ports,
    partners: Vec<u32>,
    /// The slots that stay open, ascending.
    open: Vec<usize>,
}

impl Wiring {
    pub(super) fn new(assembly: &Assembly<'_>) -> Result<Self, AssemblyError> {
        let mut labels = HashSet::default();
        let mut labelled = assembly.members.iter().filter(|member| member.is_labelled);
        if let Some(member) = labelled.find(|member| !labels.insert(&member.name)) {
            return Err(AssemblyError::RepeatedLabel { label: member.name.clone() });
        }
        let ports = Ports::new(&assembly.members);
        let partners = ports.partners(&assembly.bindings)?;
        let open = (0..partners.len()).filter(|&slot| partners[slot] as usize == slot).collect();
        Ok(Self { ports, partners, open })
    }

    pub(super) fn variable(&self, slot: u32) -> u32 {
        self.partners[slot as usize].min(slot)
    }

    /// The slot that one binds to, unless it is open.
    pub(super) fn partner(&self, slot: u32) -> Option<u32> {
        Some(self.partners[slot as usize]).filter(|&partner| partner != slot)
    }

    pub(super) fn name(&self, slot: u32) -> &str {
        self.ports.name(slot as usize)
    }

    /// The position of the member that has `slot`.
    pub(super) fn member(&self, slot: u32) -> usize {
        self.ports.slots[slot as usize].member as usize
    }

    pub(super) fn first_slot(&self, member: usize) -> u32 {
        self.ports.members[member].1
    }

    /// The two members of each binding.
    pub(super) fn links(&self) -> impl Iterator<Item = [usize; 2]> {
        let bound = (0..).zip(&self.partners).filter(|&(slot, &partner)| slot < partner);
        bound.map(|(slot, &partner)| [self.member(slot), self.member(partner)])
    }

    /// Refuses more than `most` connected `open` slots.
    pub(super) fn check_open(&self, open: &[u32], most: usize) -> Result<(), AssemblyError> {
        if open.len() <= most {
            return Ok(());
        }
        Err(AssemblyError::TooManyOpenPorts { ports: open.len(), first: self.name(open[0]).into() })
    }

    /// The position of an open slot among [`open_ports`](Self::open_ports).
    pub(super) fn open_position(&self, slot: u32) -> usize {
        self.open.partition_point(|&other| other < slot as usize)
    }

    /// The typing of feasible pieces whose ports are the open slots.
    pub(super) fn typing(&self, mut pieces: Vec<Mimic<'static>>, has_costs: bool) -> CompactTyping {
        let ports = pieces.iter_mut().flat_map(|piece| &mut piece.ports);
        ports.for_each(|port| *port = self.open_position(*port) as u32);
        CompactTyping::new(self.open_ports(), pieces, has_costs)
    }

    pub(super) fn open_ports(&self) -> Vec<PortLabel> {
        self.open.iter().map(|&slot| self.ports.label(slot)).collect()
    }
}
