/** The author as whom each user of the API writes. The botanist never signs in. */
export const HANDLES = new Map([
  ['user-a', 'navigator'],
  ['user-b', 'engineer'],
]);

/** The blog as a new sandbox finds it. `likes` and `followers` are sets of handles. */
export function createBlog() {
  const blog = { authors: new Map(), posts: new Map(), lastPostId: 0, lastCommentId: 0 };
  for (const [handle, name, bio, followers] of AUTHORS) {
    blog.authors.set(handle, { handle, name, bio, followers: new Set(followers) });
  }
  for (const { likes = [], comments = [], ...fields } of POSTS) {
    const post = addPost(blog, fields);
    for (const handle of likes) post.likes.add(handle);
    for (const [author, text] of comments) addComment(blog, post, { author, text });
  }
  return blog;
}

export function addPost(blog, fields) {
  const post = { id: ++blog.lastPostId, ...fields, likes: new Set(), comments: new Map() };
  blog.posts.set(post.id, post);
  return post;
}

export function addComment(blog, post, fields) {
  const comment = { id: ++blog.lastCommentId, ...fields };
  post.comments.set(comment.id, comment);
  return comment;
}

const AUTHORS = [
  ['navigator', 'The Navigator', 'Knows where we are, most days.', ['botanist']],
  ['engineer', 'The Engineer', 'Keeps the air in and the lights on.', ['navigator']],
  ['botanist', 'The Botanist', 'Grows lunch under violet lamps.', ['engineer']],
];

const POSTS = [
  {
    author: 'navigator',
    title: 'Leaving orbit',
    text: 'The burn took six minutes, and nobody spoke. By supper the Earth fitted behind a thumb.',
    tags: ['course'],
    likes: ['engineer', 'botanist'],
    comments: [['engineer', 'Six minutes and four seconds.']],
  },
  {
    author: 'engineer',
    title: 'The rattle in bay two',
    text: 'After three days of listening to pipes I can report that it was a spoon.',
    tags: ['repairs'],
    likes: ['botanist'],
    comments: [['botanist', 'I have been looking for that spoon.']],
  },
  {
    author: 'botanist',
    title: 'First radishes',
    text: 'With no up or down, the roots follow the water and the leaves follow the lamp.',
    tags: ['garden', 'food'],
    likes: ['navigator'],
  },
  {
    author: 'navigator',
    title: 'Steering by Canopus',
    text: 'The star tracker blinked, so I took a sighting by hand. We agree to the fourth decimal.',
    tags: ['course', 'repairs'],
  },
  {
    author: 'engineer',
    title: 'Coffee without a cup',
    text: 'A folded sheet of plastic draws coffee to its edge by surface tension. Mornings are back.',
    tags: ['food'],
    likes: ['botanist'],
  },
  {
    author: 'botanist',
    title: 'Standing in for bees',
    text: 'The tomatoes are in flower. I visit each one with a paintbrush, and hum to be safe.',
    tags: ['garden'],
    comments: [['navigator', 'We can hear the humming on the bridge.']],
  },
];
