import { button, element } from './dom.js';
import { Thread } from './thread.js';

const byId = (id) => document.getElementById(id);
const question = byId('question');
const scroller = byId('scroller');
const OFFLINE = 'The application does not answer. Is it still running?';

let thread = new Thread(byId('thread'), decide);
let source;
let following = true;
let frame = 0;

function report(problem) {
	byId('problem').textContent = problem;
	byId('problem').hidden = !problem;
}

/** Post to the server, and return whether it agreed. What comes of it arrives as events. */
async function post(path, body = {}) {
	try {
		const response = await fetch(`api/chat/${path}`,
			{ method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) });
		report(response.ok ? '' : (await response.json()).detail ?? `The request failed (${response.status}).`);
		return response.ok;
	}
	catch {
		report(OFFLINE);
		return false;
	}
}

async function ask(text) {
	if (thread.running || !text.trim()) {
		return false;
	}
	following = true;
	return post('ask', { text });
}

function decide(decision, pendingId) {
	following = true;
	scroller.focus();
	post(`${decision}/${encodeURIComponent(pendingId)}`);
}

function listen() {
	source?.close();
	source = new EventSource('api/chat/events');
	source.onerror = () => report(OFFLINE);
	source.onmessage = ({ data }) => {
		const event = JSON.parse(data);
		if (event.type === 'Connected') {
			thread = new Thread(byId('thread'), decide);
			report('');
		}
		thread[event.type]?.(event);
		frame ||= requestAnimationFrame(refresh);
	};
}

function refresh() {
	frame = 0;
	const { running, tokens } = thread;
	const hadFocus = document.activeElement === byId(running ? 'send' : 'stop');
	byId('send').hidden = running;
	byId('stop').hidden = !running;
	if (hadFocus) {
		question.focus();
	}
	byId('thread').setAttribute('aria-busy', running);
	byId('suggestions').querySelectorAll('button').forEach((node) => node.setAttribute('aria-disabled', running));
	byId('welcome').hidden = byId('thread').hasChildNodes();
	byId('tokens').textContent = `${(tokens.input + tokens.output).toLocaleString('en')} tokens`;
	byId('tokens').title = `${tokens.input} in, ${tokens.output} out`;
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

byId('composer').addEventListener('submit', async (event) => {
	event.preventDefault();
	const text = question.value;
	if (await ask(text) && question.value === text) {
		question.value = '';
	}
});

question.addEventListener('keydown', (event) => {
	if (event.key === 'Enter' && !event.shiftKey && !event.isComposing) {
		event.preventDefault();
		byId('composer').requestSubmit();
	}
});

document.addEventListener('keydown', (event) => {
	if (event.key === 'Escape' && thread.running) {
		post('stop');
	}
});

// Follow the newest text, unless the user has scrolled up to read.
let lastTop = 0;
scroller.addEventListener('scroll', () => {
	const atEnd = scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < 24;
	following = atEnd || (following && scroller.scrollTop >= lastTop);
	lastTop = scroller.scrollTop;
});

byId('stop').addEventListener('click', () => post('stop'));

byId('reset').addEventListener('click', async () => {
	source?.close();
	await post('reset');
	listen();
	question.focus();
});

byId('show-tools').addEventListener('click', () => {
	byId('show-tools').setAttribute('aria-expanded', document.body.classList.toggle('tools-open'));
});

try {
	showAbout(await (await fetch('api/about')).json());
	listen();
}
catch {
	report(OFFLINE);
}
