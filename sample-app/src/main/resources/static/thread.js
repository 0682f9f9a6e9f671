import { Card } from './card.js';
import { element, image } from './dom.js';

const ENDINGS = {
	'length': 'The model’s token limit cut this answer off.',
	'content-filter': 'The model refused to answer.',
};

/** Draws a conversation from its stored messages, and then from the chunks of a stream. */
export class Thread {
	cards = [];

	#node;
	#decide;
	/** The calls of this step by their ids, which a provider may use again in the next. */
	#step = new Map();
	#answer = null;
	#calls = null;

	constructor(node, decide, messages) {
		this.#node = node;
		this.#decide = decide;
		node.replaceChildren();
		messages.forEach((message) => (message.role === 'user' ? this.ask(message) : message.parts.forEach(this.#draw, this)));
	}

	ask({ parts }) {
		// A new message denies what is undecided.
		this.cards.filter((card) => card.state === 'pending').forEach((card) => card.show({ state: 'output-denied' }));
		for (const part of parts) {
			this.add(part.type === 'file' ? image('photo', part.url, part.filename) : element('p', 'question', part.text ?? part.data.filename));
		}
	}

	follow(chunk) {
		const card = chunk.toolCallId !== undefined && this.#card(chunk.toolCallId, chunk.toolName);
		switch (chunk.type) {
			case 'start-step': return this.#beginStep();
			case 'text-delta': return this.#write(chunk.delta);
			case 'tool-input-delta': return card.addArguments(chunk.inputTextDelta);
			case 'tool-input-available': return card.showArguments(chunk.input);
			case 'tool-approval-request':
				return card.show({ state: 'approval-requested', approval: { id: chunk.approvalId, requestReason: chunk.reason } });
			case 'tool-output-available':
			case 'tool-output-error':
			case 'tool-output-denied':
				return card.show({ ...chunk, state: chunk.type.slice('tool-'.length) });
			case 'finish': return chunk.finishReason in ENDINGS && this.add(element('p', 'notice', ENDINGS[chunk.finishReason]));
			case 'error': throw new Error(chunk.errorText);
		}
	}

	/** Say that nothing more is coming for the calls that have no result. */
	rest() {
		this.cards.filter((card) => card.state === 'running').forEach((card) => card.setState('stopped', 'No result yet'));
	}

	add(node) {
		this.#node.append(node);
		return node;
	}

	#draw(part) {
		if (part.type === 'step-start') {
			this.#beginStep();
		}
		else if (part.type === 'text') {
			this.#write(part.text);
		}
		else if (part.type.startsWith('tool-')) {
			const card = this.#card(part.toolCallId, part.type.slice('tool-'.length));
			card.showArguments(part.input);
			card.show(part);
		}
	}

	#beginStep() {
		this.#step.clear();
		this.#answer = this.#calls = null;
	}

	#write(text) {
		this.#answer ??= this.add(element('p', 'answer'));
		this.#answer.append(text);
	}

	#card(id, name) {
		if (!this.#step.has(id)) {
			const card = new Card(name, this.#decide);
			this.#step.set(id, card);
			this.cards.push(card);
			// The calls of one reply run in parallel, so they share a row.
			this.#calls ??= this.add(element('div', 'calls'));
			this.#calls.append(card.node);
		}
		return this.#step.get(id);
	}
}
