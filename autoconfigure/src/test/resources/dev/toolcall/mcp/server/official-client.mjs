// Drives two nodes with the official client. Arguments: both URLs, then Ann's and Bob's tokens.
import assert from 'node:assert/strict';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';

const [first, second, ann, bob] = process.argv.slice(2);
const nodes = [first, second];

async function connect(url, token, stateless, fetcher = fetch) {
  const client = new Client({ name: 'test', version: '1' }, {
    capabilities: { elicitation: { form: {} } },
    ...(stateless && { versionNegotiation: { mode: 'auto' } }),
  });
  client.questions = [];
  client.setRequestHandler('elicitation/create', (request) => {
    client.questions.push(request.params.message);
    return { action: 'accept', content: {} };
  });
  await client.connect(new StreamableHTTPClientTransport(new URL(url), {
    requestInit: { headers: { Authorization: token } },
    fetch: fetcher,
  }));
  assert.equal(client.getNegotiatedProtocolVersion(), stateless ? '2026-07-28' : '2025-11-25');
  return client;
}

for (const [index, url] of nodes.entries()) {
  for (const stateless of [false, true]) {
    for (const [user, token] of [['ann', ann], ['bob', bob]]) {
      const client = await connect(url, token, stateless);
      const { tools } = await client.listTools();
      assert.equal(tools.some((tool) => tool.name === 'audit'), user === 'ann');
      assert.deepEqual(tools.find((tool) => tool.name === 'quote').annotations,
        { readOnlyHint: true, idempotentHint: true });
      const quote = await client.callTool({ name: 'quote', arguments: { amount: 1.5 } });
      assert.deepEqual(quote.structuredContent, { amount: '1.5', user });
      const numbers = await client.callTool({ name: 'numbers', arguments: { count: 2 } });
      assert.equal(numbers.content[0].text, '[0,1]');
      assert.equal((await client.callTool({ name: 'crash' })).isError, true);
      const label = await client.callTool({ name: 'label' });
      assert.deepEqual(label.content.map((block) => block.type).sort(), ['image', 'resource_link', 'text']);
      if (user === 'bob') {
        await assert.rejects(client.callTool({ name: 'audit' }), /Unknown tool/);
      }
      if (!stateless) {
        const refused = await client.callTool({ name: 'refund', arguments: { order: 'never' } });
        assert.match(refused.content[0].text, /cannot be asked/);
      }
      await client.close();
    }
  }

  // One node asks and the other is answered. Then the answer is replayed.
  let acceptance;
  const client = await connect(url, ann, true, (target, init) => {
    const accepts = init.body?.includes('requestState');
    acceptance = accepts ? init : acceptance;
    return fetch(accepts ? nodes[1 - index] : target, init);
  });
  const order = `A${index}`;
  const done = await client.callTool({ name: 'refund', arguments: { order } });
  assert.equal(done.content[0].text, `Refunded ${order}`);
  assert.deepEqual(client.questions, [`Run refund with these arguments?\n{"order":"${order}"}`]);
  const replay = async (change) => (await fetch(url, { ...acceptance, signal: undefined, ...change })).text();
  assert.match(await replay({}), /Refunded/);
  assert.match(await replay({ body: acceptance.body.replace(`"${order}"`, '"other"') }), /-32602/);
  const asBob = new Headers(acceptance.headers);
  asBob.set('Authorization', bob);
  assert.match(await replay({ headers: asBob }), /-32602/);
  await client.close();
}
