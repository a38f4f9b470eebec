// Manages a node with NDNts alone, and checks what follows.
//
//   node manage.js NODE FAR WEB    NODE is its Unix socket, FAR another node that serves /pub/f, and WEB its WebSocket
import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import { consume, produce } from "@ndn/endpoint";
import { Forwarder } from "@ndn/fw";
import { SequenceNum } from "@ndn/naming-convention2";
import * as nfd from "@ndn/nfdmgmt";
import { UnixTransport } from "@ndn/node-transport";
import { Data, digestSigning, FwHint, Interest, Name } from "@ndn/packet";
import { discoverVersion, fetch } from "@ndn/segmented-object";
import { Decoder, Encoder } from "@ndn/tlv";
import { WsTransport } from "@ndn/ws-transport";

const [node, far, web] = process.argv.slice(2);

// Each application has a forwarder of NDNts's, with one face to the node.
async function connect() {
  const fw = Forwarder.create();
  await UnixTransport.createFace({ fw, l3: { local: true } }, new URL(node).pathname);
  const cOpts = { fw, verifier: digestSigning };
  const command = async (verb, parameters, code = 200) => {
    const response = await nfd.invoke(verb, parameters, { cOpts });
    assert.equal(response.statusCode, code, `${verb}: ${response.statusText}`);
    return response.body.length > 0 ? nfd.ControlParameters.decodeFromResponseBody(response) : undefined;
  };
  return { fw, cOpts, command, id: (await command("faces/update", {})).faceId };
}

const admin = await connect();
const { command, cOpts } = admin;
const list = (dataset) => nfd.list(dataset, { cOpts });
const named = (entries, name) => entries.find((entry) => entry.name.equals(name));
const ask = (interest) => consume(interest, cOpts);
const fields = (wire) => {
  const all = [];
  for (const decoder = new Decoder(wire); !decoder.eof;) {
    all.push(decoder.read());
  }
  return all;
};

async function until(holds) {
  for (let tries = 0; !(await holds()); tries++) {
    assert.ok(tries < 1000, `it never came about that ${holds}`);
    await delay(20);
  }
}

// NDNts has no types for the FIB or for events, so these two go by the numbers in NFD's specification.
async function fib(prefix) {
  const entries = await nfd.list("fib/list", [], { decodeFrom: (decoder) => fields(decoder.read().value) }, { cOpts });
  const [, ...hops] = entries.find(([name]) => new Name(name.value).equals(prefix));
  return hops.map((hop) => fields(hop.value).map((field) => field.nni));
}

async function event(number) {
  const data = await ask(new Interest(new Name("/localhost/nfd/faces/events").append(SequenceNum, number), Interest.Lifetime(30_000)));
  const [kind, face] = fields(fields(data.content)[0].value);
  return [["", "created", "destroyed", "up", "down"][kind.nni], face.nni];
}

async function producer(prefix, route, answer) {
  const app = await connect();
  app.seen = [];
  produce(prefix, async (interest) => {
    app.seen.push(`${interest.name}`);
    return answer?.(interest);
  }, { fw: app.fw, dataSigner: digestSigning, announcement: false });
  await app.command("rib/register", { name: new Name(prefix), ...route });
  return app;
}

// Faces.
const uri = far.replace("tcp:", "tcp4:");
const created = event(1);
const { faceId } = await command("faces/create", { uri });
assert.deepEqual(await created, ["created", faceId]);
assert.equal((await command("faces/create", { uri }, 409)).faceId, faceId);
await command("faces/update", { faceId, facePersistency: nfd.FacePersistency.Permanent, defaultCongestionThreshold: 5000 });
assert.ok((await command("faces/update", { flags: 1, mask: 1 })).flagLocalFields);
const [face, ...others] = await list(nfd.FaceQuery({ uri }));
assert.deepEqual([face.faceId, face.faceScope, face.facePersistency, face.defaultCongestionThreshold, face.flagCongestionMarking, others],
  [faceId, nfd.FaceScope.NonLocal, nfd.FacePersistency.Permanent, 5000, true, []]);
assert.deepEqual((await list(nfd.FaceQuery({ uriScheme: "unix" }))).map((f) => [f.faceId, f.faceScope]), [[admin.id, nfd.FaceScope.Local]]);
assert.deepEqual((await list(nfd.ChannelStatus)).map((channel) => channel.localUri), [node, web]);

// A route carries a file of three segments, which stays in the cache.
const pub = new Name("/pub");
await command("rib/register", { name: pub, faceId, origin: 128, cost: 7, flags: 2, expirationPeriod: 600_000 });
const [route] = named(await list(nfd.RibEntry), pub).route;
assert.deepEqual([route.faceId, route.origin, route.cost, route.flagCapture, route.flagChildInherit], [faceId, 128, 7, true, false]);
assert.ok(route.expirationPeriod > 500_000 && route.expirationPeriod <= 600_000);
const version = await discoverVersion(new Name("/pub/f"), { cOpts });
assert.equal((await fetch(version, { cOpts })).length, 20_000);
assert.ok((await list(nfd.FaceQuery({ faceId })))[0].nInData >= 3n);
const [info] = await list(nfd.CsInfo);
assert.deepEqual([info.nCsEntries, info.capacity, info.flagEnableServe], [3n, BigInt(Math.floor(2 ** 28 / 8800)), true]);

// A browser fetches it, and may not manage.
const browser = Forwarder.create();
await WsTransport.createFace({ fw: browser }, web);
assert.equal((await fetch(version, { cOpts: { fw: browser } })).length, 20_000);
assert.equal((await nfd.invoke("rib/register", { name: pub }, { cOpts: { fw: browser }, prefix: nfd.localhopPrefix })).statusCode, 403);
assert.equal(await nfd.invokeCsErase(pub, { cOpts }), 3);

// Inheritance, capture and expiry.
await command("rib/register", { name: new Name("/"), faceId, cost: 50 });
const big = await producer("/big", { cost: 1 }, async (interest) => {
  const data = new Data(interest.name, new Uint8Array(8000));
  await digestSigning.sign(data);
  const full = new Data(interest.name, new Uint8Array(8000 + 8800 - Encoder.encode(data).length));
  await digestSigning.sign(full);
  return full;
});
assert.deepEqual([await fib("/big"), await fib("/pub")], [[[big.id, 1], [faceId, 50]], [[faceId, 7]]]);
assert.equal(Encoder.encode(await ask("/big/1")).length, 8800);
await command("rib/register", { name: new Name("/"), faceId, expirationPeriod: 50 });
await until(async () => !named(await list(nfd.RibEntry), "/"));

// A hint leads where the name does not.
await command("rib/register", { name: new Name("/provider"), faceId });
await command("rib/unregister", { name: pub, faceId, origin: 128 });
await ask(new Interest("/pub/f", Interest.CanBePrefix, new FwHint("/provider")));

// Strategies. Only the dearer producer answers.
const silent = await producer("/group", { cost: 1 });
await producer("/group", { cost: 2 }, (interest) => new Data(interest.name));
await consume("/group/retransmitted", { ...cOpts, retx: { limit: 20, interval: 100 } });
const multicast = new Name("/localhost/nfd/strategy/multicast");
const group = new Name("/group");
await command("strategy-choice/set", { name: group, strategy: multicast });
assert.ok(multicast.isPrefixOf(named(await list(nfd.StrategyChoice), group).strategy));
await ask("/group/flooded");
await until(() => silent.seen.length >= 2);
await command("strategy-choice/unset", { name: group });
assert.deepEqual((await list(nfd.StrategyChoice)).map((choice) => choice.strategy.at(3).text), ["weir"]);

// A dataset of several segments, and the end of a face.
for (let i = 0; i < 40; i++) {
  await command("rib/register", { name: new Name(`/${"x".repeat(500)}/${i}`), faceId });
}
assert.equal((await list(nfd.RibEntry)).length, 43);
await command("faces/destroy", { faceId });
assert.deepEqual(await event(6), ["destroyed", faceId]);
const [general] = await list(nfd.GeneralStatus);
assert.match(general.nfdVersion, /^weir /);
assert.deepEqual([general.nFibEntries, (await list(nfd.FaceStatus)).length], [2, 5]);
assert.ok(general.uptime > 0 && general.nInInterests > 60 && general.nSatisfiedInterests > 60);

console.log("all is as NFD has it");
process.exit(0);
