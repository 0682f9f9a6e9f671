// Plays browser tabs with the AI SDK's own client: a command on each line in, the tab's state on a line out.
import { createInterface } from 'node:readline';
import { AbstractChat, DefaultChatTransport, lastAssistantMessageIsCompleteWithApprovalResponses, validateUIMessages } from 'ai';

class State {
	status = 'ready';
	messages = [];
	pushMessage = (message) => { this.messages = [...this.messages, message]; };
	popMessage = () => { this.messages = this.messages.slice(0, -1); };
	replaceMessage = (index, message) => { this.messages = this.messages.with(index, structuredClone(message)); };
	snapshot = (thing) => structuredClone(thing);
}

class Tab extends AbstractChat {
	constructor({ api, id, headers, lastOnly }) {
		const prepareSendMessagesRequest = lastOnly
			? ({ id, messages, trigger }) => ({ body: { id, trigger, messages: messages.slice(-1) } }) : undefined;
		super({
			id,
			state: new State(),
			transport: new DefaultChatTransport({ api, headers, prepareSendMessagesRequest }),
			onToolCall: () => { throw new Error('The client was asked to run a tool'); },
			onFinish: ({ finishReason }) => { this.finishReason = finishReason; },
		});
		this.reload = async () => {
			const messages = await (await fetch(`${api}/${id}`, { headers })).json();
			this.messages = await validateUIMessages({ messages });
		};
	}

	/** Answer the approvals in their order, and leave one open with null. */
	async decide({ answers }) {
		const asked = this.messages.flatMap((message) => message.parts).filter((part) => part.state === 'approval-requested');
		for (const [index, approved] of answers.entries()) {
			if (approved !== null) {
				await this.addToolApprovalResponse({ id: asked[index].approval.id, approved, reason: 'Too late' });
			}
		}
		this.sendsByItself = lastAssistantMessageIsCompleteWithApprovalResponses(this);
		await this.sendMessage();
	}

	/** Approve the first call, and the second while the first is on its way. */
	async approveInQuickSuccession() {
		const [first, second] = this.lastMessage.parts.filter((part) => part.state === 'approval-requested');
		await this.addToolApprovalResponse({ id: first.approval.id, approved: true });
		const sending = this.sendMessage();
		await this.addToolApprovalResponse({ id: second.approval.id, approved: true });
		await sending;
	}

	/** Post these messages as they are. */
	async forge({ messages }) {
		this.messages = messages;
		await this.sendMessage();
	}
}

const tabs = new Map();
for await (const line of createInterface({ input: process.stdin })) {
	const { key, options, method, argument } = JSON.parse(line);
	const tab = tabs.get(key) ?? tabs.set(key, new Tab(options)).get(key);
	await tab[method](argument ?? undefined);
	const { messages, finishReason, sendsByItself } = tab;
	// Whatever a stream leaves in a tab must be fit for the application to keep and load.
	const error = tab.error ?? await validateUIMessages({ messages }).then(() => undefined, (invalid) => invalid);
	console.log(JSON.stringify({ messages, finishReason, sendsByItself, error: error?.message, status: error?.statusCode }));
}
