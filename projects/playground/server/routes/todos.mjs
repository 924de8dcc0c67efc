import { HttpError, json, jsonBody, noContent } from '../http.mjs';
import { write } from '../write.mjs';

const MAX_TITLE_LENGTH = 80;
const FIRST_TITLES = new Map([
  [null, ['Check the fuel', 'Plot a course to Mars']],
  ['user-a', ['Update the star charts', 'Time the next burn']],
  ['user-b', ['Patch the heat shield', 'Test the airlock']],
]);

const edit = write((request, sandbox) => {
  const todo = findTodo(request, sandbox);
  return json(Object.assign(todo, validFields({ ...todo, ...jsonBody(request) })));
});

export const todoRoutes = {
  'GET /api/todos': (request, sandbox) => json([...todosOf(request, sandbox).values()]),

  'GET /api/todos/:id': (request, sandbox) => json(findTodo(request, sandbox)),

  'POST /api/todos': write((request, sandbox) => {
    const todo = add(todosOf(request, sandbox), validFields(jsonBody(request)), sandbox);
    return json(todo, 201, { Location: `/api/todos/${todo.id}` });
  }),

  'PATCH /api/todos/:id': edit,

  'PUT /api/todos/:id': edit,

  'DELETE /api/todos/:id': write((request, sandbox) => {
    todosOf(request, sandbox).delete(findTodo(request, sandbox).id);
    return noContent();
  }),
};

function todosOf({ user }, sandbox) {
  if (!sandbox.todosByUser.has(user)) {
    const todos = new Map();
    for (const title of FIRST_TITLES.get(user)) add(todos, { title, done: false }, sandbox);
    sandbox.todosByUser.set(user, todos);
  }
  return sandbox.todosByUser.get(user);
}

function add(todos, fields, sandbox) {
  const todo = { id: ++sandbox.lastTodoId, ...fields };
  todos.set(todo.id, todo);
  return todo;
}

function findTodo(request, sandbox) {
  const todo = todosOf(request, sandbox).get(Number(request.params.id));
  if (!todo) throw new HttpError(404, 'There is no such todo.');
  return todo;
}

function validFields({ title, done = false }) {
  if (typeof title !== 'string' || !title.trim() || title.length > MAX_TITLE_LENGTH) {
    throw new HttpError(422, `A title has 1 to ${MAX_TITLE_LENGTH} characters.`);
  }
  if (typeof done !== 'boolean') throw new HttpError(422, '"done" must be a boolean.');
  return { title, done };
}
