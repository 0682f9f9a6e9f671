import { button, element } from './dom.js';
import { showReviews } from './reviews.js';
import { chunks, get } from './server.js';
import { Thread } from './thread.js';

const byId = (id) => document.getElementById(id);
const question = byId('question');
const scroller = byId('scroller');
const photo = byId('photo');

let conversation = localStorage.conversation ??= crypto.randomUUID();
let thread;
/** Stops the request that is under way, if there is one. */
let running = null;
let following = true;

function report(problem) {
	byId('problem').textContent = problem;
	byId('problem').hidden = !problem;
}

function draw(messages) {
	thread = new Thread(byId('thread'), decide, messages);
}

/** Draw the conversation as the server has it, and return its messages. */
async function load() {
	const messages = await get(`api/chat/${conversation}`).catch((error) => (error.status === 404 ? [] : Promise.reject(error)));
	draw(messages);
	if (messages.at(-1)?.metadata?.unfinished) {
		thread.add(element('p', 'notice unfinished', 'This reply has not ended. ', button('Continue', '', () => resume(messages))));
	}
	return messages;
}

/** Do something, show its failure, and then show what has become of the reviews. */
async function act(action) {
	report('');
	try {
		await action().finally(() => showReviews(byId('review-list'), thread?.cards ?? [], act));
	}
	catch (error) {
		report(error.name === 'AbortError' ? '' : error.message);
	}
	refresh();
}

/** Post one message, since the server has the rest. If that fails, the server knows best what is left. */
function post(message, trigger = 'submit-message', onUnsent = () => {}) {
	running = new AbortController();
	following = true;
	byId('thread').querySelector('.unfinished')?.remove();
	refresh();
	return act(async () => {
		try {
			for await (const chunk of chunks({ id: conversation, trigger, message }, running.signal)) {
				thread.follow(chunk);
				refresh();
			}
		}
		catch (error) {
			const messages = await load().catch(() => []);
			if (!messages.some(({ id }) => id === message.id)) {
				onUnsent();
			}
			throw error;
		}
		finally {
			thread.rest();
			running = null;
		}
	});
}

function filePart(file) {
	return new Promise((resolve, reject) => {
		const reader = new FileReader();
		reader.onload = () => resolve({ type: 'file', mediaType: file.type, filename: file.name, url: reader.result });
		reader.onerror = () => reject(reader.error);
		reader.readAsDataURL(file);
	});
}

async function ask(text) {
	const files = await Promise.all([...photo.files].map(filePart));
	if (running || !thread || (!text.trim() && files.length === 0)) {
		return;
	}
	const message = { id: crypto.randomUUID(), role: 'user', parts: text.trim() ? [...files, { type: 'text', text }] : files };
	question.value = question.value === text ? '' : question.value;
	photo.value = '';
	thread.ask(message);
	await post(message, 'submit-message', () => { question.value ||= text; });
}

function decide(approval, card) {
	if (!running) {
		scroller.focus();
		card.setState('running', approval.approved ? 'Approved' : 'Denied');
		post({ role: 'assistant', parts: [{ state: 'approval-responded', approval }] });
	}
}

/** The stream tells the reply again from its start. */
function resume(messages) {
	const last = messages.findLastIndex(({ role }) => role === 'user');
	draw(messages.slice(0, last + 1));
	post(messages[last], 'regenerate-message');
}

function refresh() {
	const busy = running !== null;
	const hadFocus = document.activeElement === byId(busy ? 'send' : 'stop');
	byId('send').hidden = byId('reset').disabled = busy;
	byId('stop').hidden = !busy;
	if (hadFocus) {
		question.focus();
	}
	byId('attach').textContent = photo.files[0]?.name ?? 'Photo';
	byId('thread').setAttribute('aria-busy', busy);
	byId('suggestions').querySelectorAll('button').forEach((node) => node.setAttribute('aria-disabled', busy));
	byId('welcome').hidden = byId('thread').hasChildNodes();
	if (following) {
		scroller.scrollTop = scroller.scrollHeight;
	}
}

function showAbout(about) {
	byId('model').textContent = about.standIn ? 'Stand-in model' : about.model;
	byId('stand-in').hidden = !about.standIn;
	byId('suggestions').append(...about.questions.map((text) => button(text, '', () => ask(text))));
	byId('tool-list').append(...about.tools.map((tool) => element('li', '',
		element('h3', '', tool.name),
		tool.approval ? element('span', 'tag approval', 'needs approval') : '',
		tool.group ? element('span', 'tag', tool.group) : '',
		element('p', '', tool.description))));
}

byId('composer').addEventListener('submit', (event) => {
	event.preventDefault();
	ask(question.value).catch((error) => report(error.message));
});

byId('attach').addEventListener('click', () => photo.click());
photo.addEventListener('change', refresh);

question.addEventListener('keydown', (event) => {
	if (event.key === 'Enter' && !event.shiftKey && !event.isComposing) {
		event.preventDefault();
		byId('composer').requestSubmit();
	}
});

document.addEventListener('keydown', (event) => {
	if (event.key === 'Escape') {
		running?.abort();
	}
});

// Follow the newest text, unless the user has scrolled up to read.
let lastTop = 0;
scroller.addEventListener('scroll', () => {
	const atEnd = scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < 24;
	following = atEnd || (following && scroller.scrollTop >= lastTop);
	lastTop = scroller.scrollTop;
});

byId('stop').addEventListener('click', () => running?.abort());

byId('reset').addEventListener('click', () => {
	conversation = localStorage.conversation = crypto.randomUUID();
	draw([]);
	report('');
	refresh();
	question.focus();
});

byId('show-tools').addEventListener('click', () => {
	byId('show-tools').setAttribute('aria-expanded', document.body.classList.toggle('tools-open'));
});

await act(async () => {
	showAbout(await get('api/about'));
	await load();
	thread.rest();
});
