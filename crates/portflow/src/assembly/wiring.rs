//! Which ports bind to which.
//!
//! Every port of every member has a *slot*, numbered in order. A table's variable for a port is its slot, or that of its
//! partner if that is lower.

use foldhash::{HashMap, HashMapExt, HashSet};
use portflow_typing::{Direction, PortLabel, PortSet};

use super::{Assembly, AssemblyError, Member, Part};

struct Slot {
    member: u32,
    /// Where the port's name ends in `Ports::names`.
    name_end: usize,
    direction: Direction,
}

/// The ports of all the members, under their full names.
struct Ports<'a> {
    members: &'a [Member<'a>],
    slots: Vec<Slot>,
    names: String,
}

impl<'a> Ports<'a> {
    fn new(members: &'a [Member<'a>]) -> Self {
        let (mut slots, mut names) = (Vec::new(), String::new());
        for (member, index) in members.iter().zip(0..) {
            let mut push = |name: &str, direction| {
                if member.is_labelled {
                    names.extend([&member.name, "."]);
                }
                names.push_str(name);
                slots.push(Slot { member: index, name_end: names.len(), direction });
            };
            match member.part {
                Part::Network(whole) => {
                    whole.ports().for_each(|port| push(port.name(), port.direction()))
                }
                Part::Typing(whole) => {
                    whole.ports().iter().for_each(|port| push(port.name(), port.direction()))
                }
            }
        }
        Self { members, slots, names }
    }

    fn name(&self, slot: usize) -> &str {
        let start = slot.checked_sub(1).map_or(0, |before| self.slots[before].name_end);
        &self.names[start..self.slots[slot].name_end]
    }

    fn owner(&self, slot: usize) -> &str {
        &self.members[self.slots[slot].member as usize].name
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
pub(super) struct Wiring<'a> {
    ports: Ports<'a>,
    partners: Vec<u32>,
    /// The slots that stay open, ascending.
    open: Vec<usize>,
}

impl<'a> Wiring<'a> {
    pub(super) fn new(assembly: &'a Assembly<'a>) -> Result<Self, AssemblyError> {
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

    /// The slot that `slot` binds to, unless it is open.
    pub(super) fn partner(&self, slot: usize) -> Option<usize> {
        Some(self.partners[slot] as usize).filter(|&partner| partner != slot)
    }

    pub(super) fn variable(&self, slot: usize) -> u32 {
        self.partners[slot].min(slot as u32)
    }

    pub(super) fn name(&self, slot: usize) -> &str {
        self.ports.name(slot)
    }

    /// The position and the name of the member that has `slot`.
    pub(super) fn member(&self, slot: usize) -> (usize, &str) {
        (self.ports.slots[slot].member as usize, self.ports.owner(slot))
    }

    /// The position of an open slot among [`open_ports`](Self::open_ports).
    pub(super) fn open_position(&self, slot: usize) -> usize {
        self.open.partition_point(|&other| other < slot)
    }

    pub(super) fn open_ports(&self) -> Vec<PortLabel> {
        self.open.iter().map(|&slot| self.ports.label(slot)).collect()
    }
}
