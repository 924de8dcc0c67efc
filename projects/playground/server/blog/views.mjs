import { HttpError } from '../http.mjs';

const PAGE_SIZE = 4;

// How the blog's data looks to a reader, who is a handle or `undefined` for a guest. Counts and
// flags are worked out on each read, so that one write changes the answers of many URLs.

export function postView(blog, post, reader) {
  const { id, title, text, tags, likes, comments } = post;
  return {
    id,
    title,
    text,
    tags,
    author: authorView(blog, post.author),
    likeCount: likes.size,
    isLiked: likes.has(reader),
    commentCount: comments.size,
  };
}

/** One page of the posts that pass the test, newest first. */
export function postPage(blog, query, reader, test) {
  const page = Number(query.get('page') ?? 1);
  if (!Number.isInteger(page) || page < 1) throw new HttpError(422, '"page" counts from 1.');
  const posts = [...blog.posts.values()].filter(test).reverse();
  return {
    page,
    pageCount: Math.ceil(posts.length / PAGE_SIZE),
    posts: posts
      .slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE)
      .map((post) => postView(blog, post, reader)),
  };
}

export function commentView(blog, { id, author, text }) {
  return { id, text, author: authorView(blog, author) };
}

export function profileView(blog, { handle, name, bio, followers }, reader) {
  return {
    handle,
    name,
    bio,
    postCount: [...blog.posts.values()].filter(({ author }) => author === handle).length,
    followerCount: followers.size,
    followingCount: [...blog.authors.values()].filter((other) => other.followers.has(handle))
      .length,
    isFollowed: followers.has(reader),
  };
}

export function tagsView(blog) {
  const tags = [...blog.posts.values()].flatMap((post) => post.tags);
  return [...new Set(tags)]
    .sort()
    .map((name) => ({ name, postCount: tags.filter((tag) => tag === name).length }));
}

export function authorView(blog, handle) {
  return { handle, name: blog.authors.get(handle).name };
}
