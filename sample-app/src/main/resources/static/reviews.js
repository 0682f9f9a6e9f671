import { Card } from './card.js';
import { button, element } from './dom.js';
import { get, parse, request } from './server.js';

/** Fill the supervisor's panel, and bring each call that went to review up to date. */
export async function showReviews(panel, cards, act) {
	const { items } = await get('api/reviews');
	panel.replaceChildren(...items.map((review) => {
		const decide = (decision) => act(() => request(`api/reviews/${review.id}/${decision}`, { method: 'POST' }));
		const card = new Card(review.tool);
		card.node.setAttribute('aria-label', `Review of ${review.tool}`);
		card.showArguments(parse(review.arguments));
		card.setState('pending', `From ${review.requester}`, element('p'),
			button('Refuse', '', () => decide('deny')), button('Allow', 'primary', () => decide('approve')));
		return card.node;
	}));
	for (const card of cards.filter(({ state }) => state === 'review')) {
		card.showReview(await get(`api/reviews/${card.reviewId}`));
	}
}
