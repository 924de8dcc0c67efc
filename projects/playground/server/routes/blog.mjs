import { addComment, addPost, HANDLES } from '../blog/data.mjs';
import {
  authorView,
  commentView,
  postPage,
  postView,
  profileView,
  tagsView,
} from '../blog/views.mjs';
import { HttpError, json, jsonBody, noContent } from '../http.mjs';
import { write } from '../write.mjs';
import { issueToken } from './users.mjs';

const MAX_TEXT_LENGTH = 2000;
const TAG = /^[a-z\d-]{1,20}$/;

export const blogRoutes = {
  'POST /api/blog/sessions': (request, sandbox) => {
    const { user } = jsonBody(request);
    const token = issueToken(user, sandbox);
    return json({ token, ...authorView(sandbox.blog, HANDLES.get(user)) }, 201);
  },

  'GET /api/blog/tags': read((blog) => tagsView(blog)),

  'GET /api/blog/posts': read((blog, { query }, reader) => {
    const [tag, author, likedBy] = ['tag', 'author', 'likedBy'].map((name) => query.get(name));
    const passes = (post) =>
      (!tag || post.tags.includes(tag)) &&
      (!author || post.author === author) &&
      (!likedBy || post.likes.has(likedBy));
    return postPage(blog, query, reader, passes);
  }),

  'GET /api/blog/feed': read((blog, { query }, reader) =>
    postPage(blog, query, reader, ({ author }) => blog.authors.get(author).followers.has(reader)),
  ),

  'GET /api/blog/posts/:id': read((blog, request, reader) =>
    postView(blog, findPost(blog, request), reader),
  ),

  'GET /api/blog/posts/:id/comments': read((blog, request) =>
    [...findPost(blog, request).comments.values()].map((comment) => commentView(blog, comment)),
  ),

  'GET /api/blog/profiles': read((blog, _request, reader) =>
    [...blog.authors.values()].map((author) => profileView(blog, author, reader)),
  ),

  'GET /api/blog/profiles/:handle': read((blog, request, reader) =>
    profileView(blog, findAuthor(blog, request), reader),
  ),

  'POST /api/blog/posts': change((blog, request, author) => {
    const { id } = addPost(blog, { author, ...validPost(jsonBody(request)) });
    return json({ id }, 201);
  }),

  'PUT /api/blog/posts/:id': change((blog, request, author) => {
    Object.assign(ownedBy(author, findPost(blog, request)), validPost(jsonBody(request)));
  }),

  'DELETE /api/blog/posts/:id': change((blog, request, author) => {
    blog.posts.delete(ownedBy(author, findPost(blog, request)).id);
  }),

  'POST /api/blog/posts/:id/like': change((blog, request, author) => {
    findPost(blog, request).likes.add(author);
  }),

  'DELETE /api/blog/posts/:id/like': change((blog, request, author) => {
    findPost(blog, request).likes.delete(author);
  }),

  'POST /api/blog/posts/:id/comments': change((blog, request, author) => {
    const text = validText('comment', jsonBody(request).text);
    const { id } = addComment(blog, findPost(blog, request), { author, text });
    return json({ id }, 201);
  }),

  'DELETE /api/blog/posts/:id/comments/:comment': change((blog, request, author) => {
    const { comments } = findPost(blog, request);
    const comment = found('comment', comments.get(Number(request.params.comment)));
    comments.delete(ownedBy(author, comment).id);
  }),

  'POST /api/blog/profiles/:handle/follow': change((blog, request, author) => {
    findAuthor(blog, request).followers.add(author);
  }),

  'DELETE /api/blog/profiles/:handle/follow': change((blog, request, author) => {
    findAuthor(blog, request).followers.delete(author);
  }),
};

/** Not `no-store`, as the API's other answers are: the strategy `'implicit'` would obey it. */
function read(view) {
  return (request, { blog }) =>
    json(view(blog, request, HANDLES.get(request.user)), 200, { 'Cache-Control': 'private' });
}

/** A write by a signed-in author. It is a 204 unless `apply` gives a reply. */
function change(apply) {
  return write((request, { blog }) => {
    if (request.user === null) throw new HttpError(401, 'Sign in first.');
    return apply(blog, request, HANDLES.get(request.user)) ?? noContent();
  });
}

function findPost(blog, { params }) {
  return found('post', blog.posts.get(Number(params.id)));
}

function findAuthor(blog, { params }) {
  return found('author', blog.authors.get(params.handle));
}

function found(kind, item) {
  if (!item) throw new HttpError(404, `There is no such ${kind}.`);
  return item;
}

function ownedBy(author, item) {
  if (item.author !== author) throw new HttpError(403, 'Only its author may change this.');
  return item;
}

function validPost({ title, text, tags = [] }) {
  if (!Array.isArray(tags) || !tags.every((tag) => typeof tag === 'string' && TAG.test(tag))) {
    throw new HttpError(422, 'A tag has 1 to 20 small letters, digits or hyphens.');
  }
  return {
    title: validText('title', title),
    text: validText('text', text),
    tags: [...new Set(tags)],
  };
}

function validText(name, text) {
  if (typeof text !== 'string' || !text.trim() || text.length > MAX_TEXT_LENGTH) {
    throw new HttpError(422, `A ${name} has 1 to ${MAX_TEXT_LENGTH} characters.`);
  }
  return text;
}
