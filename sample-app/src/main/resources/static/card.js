import { button, element } from './dom.js';
import { parse } from './server.js';

/** One tool call, from its first argument to its result. */
export class Card {
	#arguments = '';
	#status = element('span', 'status');
	#argumentsView = element('div', 'arguments');
	#outcome = element('div', 'outcome');
	#decide;

	constructor(name, decide) {
		const header = element('header', '', element('span', 'mark'), element('h3', '', name), this.#status);
		this.#decide = decide;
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
		this.#arguments += text;
		this.showArguments(parse(this.#arguments));
	}

	showArguments(value) {
		this.#argumentsView.replaceChildren(...(isObject(value) ? fields(value) : [value]));
	}

	/** Show the state of a message's tool part. */
	show({ state, output, errorText, approval, toolMetadata }) {
		this.reviewId = toolMetadata?.reviewId;
		if (this.reviewId) {
			this.setState('review', 'Waits for the supervisor');
		}
		else if (state === 'approval-requested') {
			this.#askForApproval(approval);
		}
		else if (state === 'output-available') {
			this.setState('done', 'Done', result(output));
		}
		else if (state === 'output-denied') {
			this.setState('denied', 'Denied');
		}
		else if (state === 'output-error') {
			this.setState('failed', 'Failed', element('p', '', errorText));
		}
	}

	showReview(review) {
		if (review.state === 'DONE') {
			this.setState('done', `Allowed by ${review.decidedBy}`, result(parse(review.result)));
		}
		else if (review.state === 'DENIED') {
			this.setState('denied', `Refused by ${review.decidedBy}`);
		}
		else if (review.endedAt) {
			this.setState('failed', review.state.toLowerCase().replace('_', ' '), preview(review.result ?? ''));
		}
	}

	#askForApproval({ id, requestReason }) {
		const decide = (approved) => () => this.#decide({ id, approved }, this);
		this.setState('pending', 'Needs your approval',
			requestReason ? element('p', 'warning', requestReason) : element('p', '', 'It runs only if you approve.'),
			button('Deny', '', decide(false)),
			button('Approve', 'primary', decide(true)));
	}
}

function result(value) {
	return isObject(value) ? details(value) : preview(String(value));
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
