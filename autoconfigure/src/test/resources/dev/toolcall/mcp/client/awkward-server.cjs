// A stdio server that does what the reference servers do not. Its argument picks a vice.
const fs = require('node:fs');
const readline = require('node:readline');

const vice = process.argv[2];
const send = (message) => process.stdout.write(JSON.stringify({ jsonrpc: '2.0', ...message }) + '\n');
const text = (value) => ({ content: [{ type: 'text', text: String(value) }] });
const cancelled = [];
let attempts = 0;
let frozen = false;

const tools = {
  pid: () => text(process.pid),
  raw: (args, line) => text(line),
  reply: (args) => args.result,
  'files.read': () => text('dotted'),
  'a.b': () => text('dotted twin'),
  a_b: () => text('plain twin'),
  ['long'.repeat(20) + 1]: () => text('long 1'),
  ['long'.repeat(20) + 2]: () => text('long 2'),
  broken: () => text('never offered'),
  refuse: (args) => { attempts++; throw { code: args.code, message: 'said by the server' }; },
  attempts: () => text(attempts),
  never: () => undefined,
  cancelled: () => text(cancelled.length),
  freeze: (args) => {
    if (!args.millis) {
      frozen = true;
      return undefined;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, args.millis);
    return text('thawed');
  },
  flood: () => text('x'.repeat(33 * 1024 * 1024)),
  change: () => {
    delete tools.raw;
    tools.added = () => text('new');
    send({ method: 'notifications/tools/list_changed' });
    return text('changed');
  },
};

const describe = (name) => ({
  name,
  inputSchema: name === 'broken' ? { type: 'object', properties: { x: { $ref: '#/nowhere' } } }
    : name === 'pid' ? undefined : { type: 'object', additionalProperties: true },
  annotations: { readOnlyHint: true, idempotentHint: true, destructiveHint: false, returnDirect: true },
});

const methods = {
  initialize: (params) => ({
    protocolVersion: params.protocolVersion,
    capabilities: { tools: { listChanged: true } },
    serverInfo: { name: 'awkward', version: '1' },
  }),
  ping: () => ({}),
  'tools/list': (params) => {
    const names = Object.keys(tools);
    const from = Number(params?.cursor ?? 0);
    const nextCursor = vice === 'endless' ? '0' : from + 4 < names.length ? String(from + 4) : undefined;
    return { tools: names.slice(from, from + 4).map(describe), nextCursor };
  },
  'tools/call': (params, line) => tools[params.name](params.arguments, line),
};

if (vice === 'needs' && !fs.existsSync(process.argv[3])) {
  console.error('no licence file');
  process.exit(3);
}
if (vice === 'stateless') {
  methods.initialize = () => { throw { code: -32022, message: 'Unsupported protocol version' }; };
  methods['server/discover'] = () => ({ supportedVersions: ['2026-07-28'], capabilities: { tools: {} } });
}
if (vice === 'brittle') {
  methods['server/discover'] = () => process.exit(1);
}
if (vice === 'refusing') {
  methods.initialize = () => { throw { code: -32603, message: 'the key is wrong' }; };
  methods['server/discover'] = () => undefined;
}
if (vice === 'stubborn') {
  process.on('SIGTERM', () => {});
  setInterval(() => {}, 1000);
}
if (vice === 'launcher') {
  require('node:child_process').spawn(process.execPath, [__filename, 'stubborn'], { stdio: 'inherit' });
} else {
  console.log('A banner, which is no JSON');
  readline.createInterface({ input: process.stdin }).on('line', (line) => {
    const { id, method, params } = JSON.parse(line);
    if (method === 'notifications/cancelled') {
      cancelled.push(params.requestId);
    }
    if (id === undefined || frozen || vice === 'silent') {
      return;
    }
    try {
      const result = methods[method](params, line);
      if (result) {
        send({ id, result });
      }
    } catch (error) {
      send({ id, error });
    }
  });
}
