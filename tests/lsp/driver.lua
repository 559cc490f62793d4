-- Runs in headless Neovim. Each line of input is a call, as JSON, and each line of output its result.
local calls = {}
local function client() return vim.lsp.get_client_by_id(1) end

local function buffer(file)
  if vim.fn.bufloaded(file) == 0 then vim.cmd("silent edit " .. vim.fn.fnameescape(file)) end
  return vim.fn.bufnr(file)
end

function calls.open(file)
  buffer(file)
  return vim.wait(60000, function() return client() and client().initialized end, 5)
end

function calls.replace(file, first, last, lines)
  vim.bo[buffer(file)].readonly = false
  vim.api.nvim_buf_set_lines(buffer(file), first, last, false, lines)
end

function calls.lines(file) return vim.api.nvim_buf_get_lines(buffer(file), 0, -1, false) end

-- The file's diagnostics, once some message has the text, or once none has.
function calls.diagnostics(file, text, wanted)
  local function has()
    for _, each in ipairs(vim.diagnostic.get(buffer(file))) do
      if each.message:find(text, 1, true) then return true end
    end
    return false
  end
  assert(vim.wait(60000, function() return has() == wanted end, 2),
    vim.inspect(vim.diagnostic.get(buffer(file))))
  return vim.diagnostic.get(buffer(file))
end

-- Neovim itself turns the cursor's byte into the protocol's position.
function calls.request(file, method, line, byte, params)
  vim.api.nvim_set_current_buf(buffer(file))
  vim.o.virtualedit = "onemore"
  vim.api.nvim_win_set_cursor(0, { line + 1, byte })
  local place = vim.lsp.util.make_position_params(0, client().offset_encoding)
  place.range = { start = place.position, ["end"] = place.position }
  return client().request_sync(method, vim.tbl_extend("force", place, params), 60000, buffer(file))
end

function calls.apply(edit) vim.lsp.util.apply_workspace_edit(edit, client().offset_encoding) end

vim.o.swapfile = false
for line in io.lines() do
  local call = vim.fn.json_decode(line)
  local ok, result = pcall(calls[call[1]], unpack(call, 2))
  io.stdout:write(vim.json.encode({ ok = ok, result = result }), "\n")
  io.stdout:flush()
end
vim.cmd("qall!")
