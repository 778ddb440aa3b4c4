-- Records the files that are opened. :HylaFiles and :HylaDirs pick a recent file and a recent folder.

local group = vim.api.nvim_create_augroup("hyla", { clear = true })
local opened = {}

-- One process in the background takes all the files that were opened together.
local function record()
  if #opened > 0 and vim.fn.executable("mru-files") == 1 then
    vim.fn.jobstart(vim.list_extend({ "mru-files", "add", "--" }, opened), { detach = true })
  end
  opened = {}
end

local function note(event)
  if vim.bo[event.buf].buftype ~= "" or event.match:find("^%a[%w+.-]*://") then return end
  table.insert(opened, vim.api.nvim_buf_get_name(event.buf))
  vim.schedule(record)
end

vim.api.nvim_create_autocmd("BufReadPost", { group = group, callback = note })
vim.api.nvim_create_autocmd("BufNewFile", {
  group = group,
  callback = function(event)
    vim.api.nvim_create_autocmd("BufWritePost", { group = group, buffer = event.buf, once = true, callback = note })
  end,
})
vim.api.nvim_create_autocmd("VimLeavePre", { group = group, callback = record })

local function picker(program, what, go)
  return function()
    -- vim.fn.system would not keep the NULs.
    local pipe = assert(io.popen(program .. " list --reversed --limit 100 -0 2>/dev/null"))
    local paths = {}
    for path in pipe:read("*a"):gmatch("[^%z]+") do table.insert(paths, path) end
    pipe:close()
    if #paths == 0 then return vim.notify("no recent " .. what .. " yet") end
    vim.ui.select(paths, { prompt = "Recent " .. what, format_item = vim.fn.strtrans }, function(path)
      if path then go(path) end
    end)
  end
end

-- A name never becomes part of an Ex command, where a bar or a newline in it would start another.
local function edit(path)
  local buffer = vim.fn.bufadd(path)
  vim.bo[buffer].buflisted = true
  vim.api.nvim_set_current_buf(buffer)
end

vim.api.nvim_create_user_command("HylaFiles", picker("mru-files", "files", edit), { desc = "open a recent file" })
vim.api.nvim_create_user_command("HylaDirs", picker("cwd-history", "folders", vim.api.nvim_set_current_dir), {
  desc = "change to a recent folder",
})
