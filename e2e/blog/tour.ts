import type { Visitor } from './visitor';

export type Step = readonly [name: string, act: (visitor: Visitor) => Promise<void>];

const follow = (link: string): Step => [`follow ${link}`, (visitor) => visitor.follow(link)];
const press = (button: string): Step => [`press ${button}`, (visitor) => visitor.press(button)];
const back: Step = ['go back', (visitor) => visitor.back()];
const forward: Step = ['go forward', (visitor) => visitor.forward()];

function submit(fields: Record<string, string>, button: string): Step {
  return [`submit ${button}`, (visitor) => visitor.submit(fields, button)];
}

// These two press the button whatever it says, so that a wrong screen does not end the tour.
function toggleLike(title: string): Step {
  return [`like or unlike ${title}`, (visitor) => visitor.press(/^(Like|Unlike)$/, title)];
}
const toggleFollow: Step = [
  'follow or unfollow',
  (visitor) => visitor.press(/^(Follow|Unfollow)$/),
];

/** No cache can know of a write from another device. A reload is how a user asks to see it. */
const reloadAfterWriteElsewhere: Step = [
  'reload after a write on another device',
  async (visitor) => {
    await visitor.page.request.post('/api/blog/posts/6/comments', {
      headers: { Authorization: 'Bearer user-b' },
      data: { text: 'It sounds like a failing pump.' },
      failOnStatusCode: true,
    });
    await visitor.reload();
  },
];

/** A visit to the blog, from its first page on. Each step ends in one screen. */
export const TOUR: readonly Step[] = [
  // A guest looks around.
  follow('Standing in for bees'),
  back,
  follow('#garden'),
  follow('First radishes'),
  follow('The Botanist'),
  follow('Latest'),
  follow('Older'),
  back,

  // The navigator signs in, reads, likes and comments.
  follow('Sign in'),
  press('The Navigator'),
  follow('Following'),
  follow('Coffee without a cup'),
  toggleLike('Coffee without a cup'),
  back,
  follow('The rattle in bay two'),
  submit({ 'Your comment': 'Check bay three for forks.' }, 'Comment'),
  back,
  follow('Latest'),
  follow('Profile'),
  follow('Liked'),
  follow('First radishes'),

  // A follow changes two profiles, the crew and the feed.
  toggleFollow,
  follow('Following'),
  follow('Standing in for bees'),
  back,
  follow('Profile'),

  // A post is published and then corrected.
  follow('Write'),
  submit({ Title: 'Halfway', Text: 'Mars is now the nearer light.', Tags: 'course' }, 'Publish'),
  follow('Latest'),
  follow('#course'),
  follow('Halfway'),
  follow('Edit'),
  submit({ Title: 'Halfway there', Tags: 'course milestones' }, 'Save'),
  follow('Latest'),
  follow('Profile'),
  back,
  reloadAfterWriteElsewhere,
  follow('Standing in for bees'),
  back,

  // The engineer takes over the same browser.
  press('Sign out'),
  follow('Latest'),
  follow('Sign in'),
  press('The Engineer'),
  follow('Halfway'),
  back,
  toggleLike('Halfway'),
  forward,
  toggleFollow,
  follow('Following'),
  follow('Profile'),
  follow('The rattle in bay two'),
  back,
  follow('Latest'),
  follow('Standing in for bees'),
  press('Remove'),
  back,
  follow('Coffee without a cup'),
  press('Delete'),
  back,
  follow('Profile'),

  // The navigator comes back to what the engineer did.
  press('Sign out'),
  press('The Navigator'),
  follow('Halfway'),
  follow('Profile'),
  follow('Liked'),
  follow('Following'),
  follow('Latest'),
];
