import { button, element } from './dom.js';

/** One tool call, from its first argument to its result. */
export class Card {
	#arguments = '';
	#status = element('span', 'status');
	#argumentsView = element('div', 'arguments');
	#outcome = element('div', 'outcome');

	constructor(name) {
		const header = element('header', '', element('span', 'mark'), element('h3', '', name), this.#status);
		this.node = element('article', 'card', header, this.#argumentsView, this.#outcome);
		this.node.setAttribute('aria-label', `Call to ${name}`);
		this.setState('running', 'Running');
	}

	get state() {
		return this.node.dataset.state;
	}

	setState(state, label, ...outcome) {
		this.node.dataset.state = state;
		this.#status.textContent = label;
		this.#outcome.replaceChildren(...outcome);
	}

	addArguments(text) {
		this.#showArguments(this.#arguments + text);
	}

	askForApproval(call, decide) {
		this.pendingId = call.id;
		this.#showArguments(call.arguments);
		this.setState('pending', 'Needs your approval',
			element('p', '', 'It runs only if you approve.'),
			button('Deny', '', () => decide('deny', call.id)),
			button('Approve', 'primary', () => decide('approve', call.id)));
	}

	finish(result) {
		this.#showArguments(result.arguments);
		if (result.success) {
			const value = parse(result.content);
			this.setState('done', time(result.duration), isObject(value) ? details(value) : preview(result.content));
		}
		else if (result.error.type === 'PERMISSION_DENIED') {
			this.setState('denied', 'Denied', element('p', '', result.error.message));
		}
		else {
			this.setState('failed', `Failed · ${time(result.duration)}`, element('p', '', result.error.message));
		}
	}

	#showArguments(text) {
		this.#arguments = text;
		const value = parse(text);
		this.#argumentsView.replaceChildren(...(isObject(value) ? fields(value) : [text]));
	}
}

/** Numbers keep their digits, so that what a person approves is not rounded. */
function parse(text) {
	try {
		return JSON.parse(text, (key, value, context) => (typeof value === 'number' && context ? context.source : value));
	}
	catch {
		return text;
	}
}

function isObject(value) {
	return typeof value === 'object' && value !== null;
}

function show(value) {
	return isObject(value) ? JSON.stringify(value) : String(value);
}

function fields(object) {
	return Object.entries(object)
		.map(([name, value]) => element('span', 'field', element('span', 'name', name), ' ', show(value)));
}

function preview(text) {
	return element('p', 'preview', text);
}

/** The first few facts of a result, which open to a table of all of it. */
function details(value) {
	const rows = (Array.isArray(value) ? value : [value]).map((row) => (isObject(row) ? row : { value: row }));
	if (rows.length === 0) {
		return preview('No rows');
	}
	const columns = [...new Set(rows.flatMap(Object.keys))];
	const line = (tag, cells) => element('tr', '', ...cells.map((cell) => element(tag, '', show(cell ?? ''))));
	const table = element('table', '', element('thead', '', line('th', columns)),
		element('tbody', '', ...rows.map((row) => line('td', columns.map((column) => row[column])))));
	const facts = element('span', 'facts', ...Object.entries(rows[0]).slice(0, 3)
		.map(([name, fact]) => element('span', '', element('span', '', name), ' ', element('b', '', show(fact)))));
	const more = element('span', 'more', rows.length > 1 ? `${rows.length} rows` : 'Details');
	return element('details', '', element('summary', '', facts, more), element('div', 'table', table));
}

/** Turn an ISO 8601 duration, such as PT0.028S, into "28 ms". */
function time(duration) {
	const [, hours = 0, minutes = 0, seconds = 0] = /PT(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?/.exec(duration);
	const total = hours * 3600 + minutes * 60 + Number(seconds);
	return total < 1 ? `${Math.max(1, Math.round(total * 1000))} ms` : `${total.toFixed(1)} s`;
}
