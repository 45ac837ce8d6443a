//! A node's neighbours, and where they are.

use std::net::{SocketAddr, ToSocketAddrs};

use serde::{Deserialize, Serialize};
use ss_core::NodeId;
use ss_core::io::Decimal;
use ss_examples::Failure;

#[derive(Clone, Serialize, Deserialize)]
pub struct Peer {
    pub id: NodeId,
    pub address: SocketAddr,
    pub weight: Decimal,
}

/// A `--neighbor`. A host's name may stand for addresses of both families.
#[derive(Clone)]
pub struct Named {
    id: NodeId,
    addresses: Vec<SocketAddr>,
    weight: Decimal,
}

pub fn parse(text: &str) -> Result<Named, Failure> {
    let [id, address, weight] = text.split(',').collect::<Vec<_>>()[..] else {
        return Err("write ID,ADDRESS,WEIGHT".into());
    };
    Ok(Named {
        id: NodeId(id.parse().map_err(|_| format!("the id {id:?} is not a whole number"))?),
        addresses: address
            .to_socket_addrs()
            .map(Vec::from_iter)
            .ok()
            .filter(|all| !all.is_empty())
            .ok_or(format!("{address:?} is not a HOST:PORT"))?,
        weight: weight.parse().map_err(|error| format!("the weight {weight:?} {error}"))?,
    })
}

/// Each of `named` at an address that the node `own` can reach from `bind`.
pub fn resolve(named: &[Named], own: NodeId, bind: SocketAddr) -> Result<Vec<Peer>, Failure> {
    let is_in_reach = |address: &&SocketAddr| {
        bind.is_ipv4() == address.is_ipv4()
            && (address.ip().is_loopback() || !bind.ip().is_loopback())
    };
    let mut peers = Vec::<Peer>::new();
    for &Named { id, ref addresses, weight } in named {
        if id == own || peers.iter().any(|peer| peer.id == id) {
            return Err(
                format!("--neighbor: the id {id} is this node's own, or is given twice").into()
            );
        }
        let &address = addresses.iter().find(is_in_reach).ok_or_else(|| {
            format!(
                "--neighbor: {} cannot be reached from {bind}; give another --bind",
                addresses[0]
            )
        })?;
        peers.push(Peer { id, address, weight });
    }
    Ok(peers)
}
