/** Make an element. Strings among its children become text nodes, and are never parsed as HTML. */
export function element(tag, className, ...children) {
	const node = document.createElement(tag);
	if (className) {
		node.className = className;
	}
	node.append(...children);
	return node;
}

export function button(label, className, onClick) {
	const node = element('button', className, label);
	node.type = 'button';
	node.addEventListener('click', onClick);
	return node;
}

export function image(className, url, name) {
	return Object.assign(element('img', className), { src: url, alt: name ?? 'A photo' });
}
