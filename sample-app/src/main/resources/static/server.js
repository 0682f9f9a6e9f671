/** Send a request. Anything but success is thrown, with words for the user. */
export async function request(path, options) {
	let response;
	try {
		response = await fetch(path, options);
	}
	catch (error) {
		throw error.name === 'AbortError' ? error : new Error('The application does not answer. Is it still running?');
	}
	if (!response.ok) {
		const problem = await response.json().catch(() => ({}));
		throw Object.assign(new Error(problem.detail ?? `The request failed (${response.status}).`), { status: response.status });
	}
	return response;
}

/** Numbers keep their digits, so that what a person approves is not rounded. */
export function parse(text) {
	try {
		return JSON.parse(text, (key, value, context) => (typeof value === 'number' && context ? context.source : value));
	}
	catch {
		return text;
	}
}

export async function get(path) {
	return parse(await (await request(path)).text());
}

/** Post a message to the chat endpoint, and yield the chunks of its reply. */
export async function* chunks(body, signal) {
	const response = await request('api/chat',
		{ method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body), signal });
	const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
	let rest = '';
	for (let read = await reader.read(); !read.done; read = await reader.read()) {
		const lines = (rest + read.value).split('\n');
		rest = lines.pop();
		for (const line of lines) {
			if (line === 'data: [DONE]') {
				return;
			}
			if (line.startsWith('data: ')) {
				yield parse(line.slice('data: '.length));
			}
		}
	}
	throw new Error('The connection ended before the reply did.');
}
