import { Card } from './card.js';
import { element } from './dom.js';

const ENDINGS = {
	TRUNCATED: 'The model’s token limit cut this answer off.',
	REFUSED: 'The model refused to answer.',
};

/** Draws a conversation from its events. Each method that handles one is named after its type. */
export class Thread {
	running = false;
	tokens = { input: 0, output: 0 };

	#node;
	#decide;
	#cards = new Map();
	#answer = null;
	#calls = null;
	#ending = null;

	constructor(node, decide) {
		this.#node = node;
		this.#decide = decide;
		node.replaceChildren();
	}

	Asked({ text }) {
		this.#begin();
		this.#add(element('p', 'question', text));
	}

	Decided({ pendingId, approved }) {
		this.#begin();
		[...this.#cards.values()]
			.find((card) => card.state === 'pending' && card.pendingId === pendingId)
			?.setState('running', approved ? 'Approved' : 'Denied');
	}

	TextDelta({ text }) {
		this.#answer ??= this.#add(element('p', 'answer'));
		this.#answer.append(text);
	}

	ToolCallStarted({ callId, name }) {
		const card = new Card(name);
		this.#cards.set(callId, card);
		// The calls of one reply run in parallel, so they share a row.
		this.#calls ??= this.#add(element('div', 'calls'));
		this.#calls.append(card.node);
	}

	ToolArgumentsDelta({ callId, text }) {
		this.#cards.get(callId)?.addArguments(text);
	}

	TurnFinished({ usage }) {
		this.tokens.input += usage.inputTokens;
		this.tokens.output += usage.outputTokens;
		this.#answer = this.#calls = null;
	}

	ToolFinished({ result }) {
		this.#cards.get(result.callId)?.finish(result);
	}

	Completed({ result }) {
		this.#ending = result.status;
		if (result.status in ENDINGS) {
			this.#add(element('p', 'notice', `${ENDINGS[result.status]} ${result.refusal ?? ''}`));
		}
	}

	Failed({ message }) {
		this.#ending = 'FAILED';
		this.#add(element('p', 'notice error', message));
	}

	Idle({ pendingCalls }) {
		this.running = false;
		if (!this.#ending) {
			this.#add(element('p', 'notice', 'Stopped.'));
		}
		for (const card of this.#cards.values()) {
			if (card.state === 'running' || card.state === 'pending') {
				card.setState('stopped', this.#ending === 'AWAITING_APPROVAL' ? 'Waiting' : 'No result');
			}
		}
		pendingCalls.forEach((call) => this.#cards.get(call.callId)?.askForApproval(call, this.#decide));
	}

	#begin() {
		this.running = true;
		this.#answer = this.#calls = this.#ending = null;
	}

	#add(node) {
		this.#node.append(node);
		return node;
	}
}
